import { Command } from 'commander';
import { describe, expect, it } from 'vitest';
import { addCliquesCommand } from '../../src/cli/cliques.js';
import { addClusteringCommand } from '../../src/cli/clustering.js';
import { addComponentsCommand } from '../../src/cli/components.js';
import { addEdgesCommand } from '../../src/cli/edges.js';
import { addLinksCommand } from '../../src/cli/links.js';
import { addGraphOptions } from '../../src/cli/options.js';
import { addTrianglesCommand } from '../../src/cli/triangles.js';
import { addVerticesCommand } from '../../src/cli/vertices.js';
import * as library from '../../src/index.js';
import { linesOf, randomPairs } from '../server/support.js';
import { run, scratch } from '../support/program.js';
import { rowsOf, warnings } from './support.js';

const { UsageError, TimeoutError, listVertices, rankLinks, scoreLinks, maximalCliques } = library;

const PAIRS = randomPairs(30, 130);
const graph = await library.ingest(PAIRS);
const snapshot = graph.snapshot();
const score = 'jaccard';

const FUNCTIONS = {
  vertices: listVertices,
  edges: library.listEdges,
  clustering: library.clusteringSummary,
  triangles: library.listTriangles,
  components: library.listComponents,
  links: rankLinks,
  'cliques count': library.countCliques,
  'cliques maximal': maximalCliques,
  'cliques largest': library.largestClique,
};

describe('options are named as the flags are', () => {
  const GIVEN = [
    [1, 2],
    [12, 6],
  ];
  const QUESTIONS = [
    ['vertices', { vertex: '12', core: true, minTriangles: '1', maxTriangles: '1e3' }],
    ['vertices', { top: '2', by: 'degree', ties: true, count: true }],
    ['edges', { vertex: [12, 6], minTriangles: '1', top: '5' }],
    ['edges', { truss: true, by: 'truss' }],
    ['edges', { byTruss: true, minTruss: '3' }],
    ['clustering', { byDegree: true }],
    ['triangles', { top: '1', by: 'core', ties: true, minTriangles: '1' }],
    ['triangles', { vertex: [12, 6, 1], maxTriangles: 9, responsible: true, order: 'degree' }],
    ['components', { perVertex: true }],
    ['links', { score: 'adamic-adar', vertex: ['6'], top: '3', logBase: '2', minCommon: '2' }],
    ['links', { score, perVertex: true, top: 1 }],
    ['links', { score, pairs: GIVEN }],
    ['links', { score, evaluate: true, holdout: '20%', seed: '3', split: 'random' }],
    ['cliques count', { size: '4', perVertex: true }],
    ['cliques maximal', { vertex: 12, minSize: '2', limit: '4', count: true, timeout: '5m' }],
    ['cliques largest', { timeout: '1h' }],
  ];

  it.each(QUESTIONS)("%s %j gives the command's rows", async (command, options) => {
    const warned = warnings();
    const flags = Object.entries(options).flatMap(([name, value]) => [
      `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`,
      ...(value === true ? [] : value === GIVEN ? ['pairs'] : [value].flat().map(String)),
    ]);
    const cwd = scratch({ edges: linesOf(PAIRS), pairs: linesOf(GIVEN) });
    const { rows } = await run([...command.split(' '), 'edges', ...flags], { cwd });
    expect(rows.length).toBeGreaterThan(0);
    const asText = (all) =>
      JSON.stringify(all, (name, value) => (name === 'count' ? String(value) : value));
    for (const source of [graph, snapshot]) {
      const ours = await rowsOf(FUNCTIONS[command](source, { ...options, threads: '1' }));
      expect(asText(ours)).toBe(asText(rows));
    }
    expect(warned).toEqual([]);
  });

  it('and those questions have every flag', () => {
    const program = new Command();
    for (const add of [addVerticesCommand, addClusteringCommand, addTrianglesCommand]) add(program);
    for (const add of [addEdgesCommand, addComponentsCommand, addLinksCommand, addCliquesCommand])
      add(program);
    const namesOf = ({ options }) => options.map((option) => option.attributeName());
    const ofFiles = namesOf(addGraphOptions(new Command()));
    for (const words of Object.keys(FUNCTIONS)) {
      const command = words
        .split(' ')
        .reduce(({ commands }, word) => commands.find((it) => it.name() === word), program);
      const asked = QUESTIONS.flatMap(([name, options]) =>
        name === words ? Object.keys(options) : [],
      );
      expect(new Set(asked), words).toEqual(
        new Set(namesOf(command).filter((name) => !ofFiles.includes(name))),
      );
    }
  });
});

describe.each([
  ['a graph', graph],
  ['a snapshot', snapshot],
])('of %s', (_, source) => {
  it.each([
    'listVertices',
    'listEdges',
    'listTriangles',
    'responsibleTriangles',
    'rankLinks',
    'maximalCliques',
    'countMaximalCliques',
  ])('%s takes a vertex in any form', async (name) => {
    const ask = (options) =>
      rowsOf(library[name](source, { ...(name === 'rankLinks' && { score }), ...options }));
    const wanted = await ask(/aximal/.test(name) ? { vertex: '12' } : { vertices: ['12'] });
    expect(wanted).not.toEqual(await ask({}));
    for (const key of ['vertex', 'vertices']) {
      for (const form of ['12', 12, 12n, [12], new Set(['12']), [12n].values(), Int32Array.of(12)])
        expect(await ask({ [key]: form })).toEqual(wanted);
      await expect(ask({ [key]: '012' })).rejects.toThrow(library.UnknownVertexError);
      await expect(ask({ [key]: 1.5 })).rejects.toThrow(UsageError);
    }
  });

  it('scoreLinks takes pairs in any form', async () => {
    const ask = (pairs, options) => rowsOf(scoreLinks(source, pairs, { score, ...options }));
    const wanted = await ask([['12', '21']]);
    for (const form of [[[12, 21n]], ['12', '21'], wanted, wanted[0], [[12, 21]].values()])
      expect(await ask(form)).toEqual(wanted);
    const strangers = [[12, 'nobody'], ...wanted];
    expect(await ask(strangers, { onError: 'skip' })).toEqual(wanted);
    await expect(ask(strangers)).rejects.toThrow(library.UnknownVertexError);
    for (const form of ['pairs.txt', ['12', '21', '13'], [[12]]])
      await expect(ask(form)).rejects.toThrow(UsageError);
  });

  it.each([
    ['maximalCliques', { vertices: [1, 2] }, /one vertex at a time/],
    ['evaluateLinks', { split: 'order' }, /order of its edges/],
    ['listTriangles', { ties: true }, /needs --top/],
    ['listVertices', { maxTriangles: 'few' }, /maxTriangles must be a whole number/],
    ['countCliques', { size: 0 }, /1 or more/],
    ['rankLinks', undefined, /unknown score/],
  ])('%s refuses %j, when its result is awaited', async (name, options, message) => {
    const result = library[name](source, options);
    await expect(rowsOf(result)).rejects.toThrow(message);
  });
});

it('refuses what is no graph, such as a promise of one', async () => {
  for (const ask of Object.values(FUNCTIONS)) {
    await expect(async () => rowsOf(ask(Promise.resolve(graph)))).rejects.toThrow(
      /must be a Graph/,
    );
  }
});

it('warns once of an unknown option, and answers', async () => {
  const warned = warnings();
  const wanted = await library.countCliques(graph);
  for (let i = 0; i < 2; i++) expect(await library.countCliques(graph, { k: 4 })).toEqual(wanted);
  await library.countCliques(graph, 4);
  expect(warned).toEqual([
    expect.stringContaining('countCliques has no option k'),
    expect.stringContaining('as an object'),
  ]);
});

it('goes on answering what it always has', async () => {
  const warned = warnings();
  const all = await rowsOf(listVertices(graph));
  for (const options of [
    { vertices: null, core: 0 },
    { vertices: false, minTriangles: -0.5, maxTriangles: Infinity, threads: 1000 },
    { timeout: 0 },
    { timeout: 'soon' },
  ])
    expect(await rowsOf(listVertices(graph, options))).toEqual(all);
  expect(await rowsOf(listVertices(graph, { vertices: [] }))).toEqual([]);
  expect(await rowsOf(listVertices(graph, { vertices: [all[0].vertex], vertex: 9 }))).toEqual([
    all[0],
  ]);
  expect([graph].map(library.clusteringSummary)).toEqual([library.clusteringSummary(snapshot)]);
  expect(warned).toEqual([expect.stringContaining('soon'), expect.stringContaining('both')]);

  const keeper = new (class {
    onBest(clique) {
      this.best = clique;
    }
  })();
  const largest = await library.largestClique(graph, keeper);
  expect(keeper.best).toEqual(largest);
});

describe('timeout', async () => {
  // 3 to the 40th maximal cliques.
  const range = Array.from({ length: 120 }, (_, v) => v);
  const endless = await library.ingest(
    range.flatMap((u) => range.filter((v) => u % 40 < v % 40).map((v) => [u, v])),
  );
  const threads = 1;

  it('ends the rows with an error, so that they cannot pass for all', async () => {
    const pages = maximalCliques(endless, { timeout: '20ms', threads });
    await expect(async () => {
      for await (const page of pages) expect(page[0].size).toBe(40);
    }).rejects.toThrow(TimeoutError);
  });

  it('keeps the counts so far', async () => {
    const options = { timeout: 20, threads };
    const error = await library.countMaximalCliques(endless, options).catch((it) => it);
    expect(error).toBeInstanceOf(TimeoutError);
    expect(error.partial).toEqual(error.partial.map(({ count }) => ({ size: 40, count })));
  });

  it('keeps the best clique so far', async () => {
    const hard = await library.ingest(randomPairs(300, 110_000));
    let best;
    const options = { timeout: { milliseconds: 100 }, threads, onBest: (it) => (best = it) };
    const error = await library.largestClique(hard, options).catch((it) => it);
    expect(error).toBeInstanceOf(TimeoutError);
    expect(error.partial).toBe(best);
  });

  it("leaves the signal's reason to the signal, however long it is", async () => {
    const options = { timeout: '9w', signal: AbortSignal.timeout(20), threads };
    await expect(library.countMaximalCliques(endless, options)).rejects.toThrow(DOMException);
  });
});
