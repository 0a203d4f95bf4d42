// The plans and steps give the local analyses' rows, however finely the graph is cut.
import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  countCliques,
  countCliquesPerVertex,
  countMaximalCliques,
  maximalCliques,
} from '../../src/analysis/cliques/index.js';
import { clusteringByDegree, clusteringSummary } from '../../src/analysis/clustering.js';
import { rankLinks } from '../../src/analysis/links/rank.js';
import { listVertices } from '../../src/analysis/vertices.js';
import { plan } from '../../src/spark/analyses.js';
import { saveRows } from '../../src/spark/save.js';
import { NaiveGraph } from '../support/naive-graph.js';
import { scratch } from '../support/program.js';
import { PretendCluster } from './pretend-cluster.js';

const ODD_IDS = [
  '007',
  '7',
  '0',
  '2147483647',
  '2147483648',
  '99999999999999999999',
  '-1',
  'a',
  'ab',
  'é',
  '\uff5e',
  '😀',
  "';--",
  '$(x)',
  '=1+1',
  'a)b',
  'a,b',
];
const IDS = [...ODD_IDS, ...Array.from({ length: 8 }, (_, i) => String(100 + i))];

const graphs = fc.integer({ min: 2, max: IDS.length }).chain((vertices) =>
  fc.shuffledSubarray(IDS, { minLength: vertices, maxLength: vertices }).chain((ids) => {
    const id = fc.constantFrom(...ids);
    return fc.array(fc.tuple(id, id), { maxLength: 120, size: 'max' });
  }),
);
const taskEdges = fc.constantFrom(15, 25, 50, 1000);

function clusterOf(pairs, options = {}) {
  const edges = `1\t1\n${pairs.map((pair) => `${pair.join('\t')}\n`).join('')}`;
  return new PretendCluster(scratch({ edges }), options);
}
const naiveOf = (pairs) => new NaiveGraph([['1', '1'], ...pairs]);

async function all(pages) {
  const rows = [];
  for await (const page of pages) rows.push(...page);
  return rows;
}

/** Checks `compare(rows on the cluster, local snapshot, request)` over random graphs. */
function forRandomGraphs(requests, compare, numRuns = 25) {
  const property = fc.asyncProperty(graphs, taskEdges, requests, (pairs, taskEdges, request) => {
    const rows = (analysis, more = {}) =>
      clusterOf(pairs).rows(analysis, { ...request, ...more, taskEdges });
    return compare(rows, naiveOf(pairs).snapshot(), { ...request, threads: 1 });
  });
  return fc.assert(property, { seed: 9, numRuns });
}

const optional = (values) => fc.constantFrom(undefined, ...values);
const sorted = (cliques) => cliques.map((clique) => JSON.stringify(clique)).sort();

describe('equal to the local analyses', () => {
  test('vertices', () =>
    forRandomGraphs(
      fc.record({ minTriangles: optional([1]), maxTriangles: optional([5]) }),
      async (rows, graph, request) => {
        const expected = await all(listVertices(graph, request));
        expect(await rows('vertices')).toEqual(expected);
        expect(await rows('vertices', { count: true })).toEqual([{ count: expected.length }]);
      },
      15,
    ));

  test('the top vertices', () => {
    const by = fc.constantFrom('degree', 'triangles', 'clustering');
    return forRandomGraphs(
      fc.record({ top: fc.constantFrom(1, 3, 99), by, ties: fc.boolean() }),
      async (rows, graph, request) => {
        expect(await rows('vertices')).toEqual(await all(listVertices(graph, request)));
      },
      15,
    );
  });

  test('clustering', () =>
    forRandomGraphs(
      fc.constant({}),
      async (rows, graph) => {
        const figures = Object.entries(clusteringSummary(graph)).map(([name, value]) => [
          name,
          expect.closeTo(value, 12),
        ]);
        expect(await rows('clustering')).toEqual([Object.fromEntries(figures)]);
        expect(await rows('clustering', { byDegree: true })).toEqual(clusteringByDegree(graph));
      },
      8,
    ));

  test.each(['common-neighbors', 'jaccard', 'adamic-adar', 'resource-allocation'])(
    'links by %s',
    (score) => {
      const requests = fc.record({
        score: fc.constant(score),
        top: fc.constantFrom(1, 2, 5, 500),
        minCommon: optional([2]),
        logBase: optional([10]),
      });
      return forRandomGraphs(
        requests,
        async (rows, graph, request) => {
          expect(await rows('links')).toEqual(await all(rankLinks(graph, request)));
        },
        10,
      );
    },
  );

  test('clique counts', () =>
    forRandomGraphs(
      fc.record({ size: optional([1, 2, 3, 4]) }),
      async (rows, graph, request) => {
        expect(await rows('cliqueCounts')).toEqual(await countCliques(graph, request));
        expect(await rows('cliqueCounts', { perVertex: true })).toEqual(
          await all(countCliquesPerVertex(graph, request)),
        );
      },
      15,
    ));

  test('maximal cliques', () =>
    forRandomGraphs(
      fc.record({ minSize: optional([1, 2, 4]) }),
      async (rows, graph, request) => {
        expect(sorted(await rows('maximalCliques'))).toEqual(
          sorted(await all(maximalCliques(graph, request))),
        );
        expect(await rows('maximalCliques', { count: true })).toEqual(
          await countMaximalCliques(graph, request),
        );
      },
      15,
    ));

  test('counts past 2^64', async () => {
    const ids = Array.from({ length: 80 }, (_, i) => String(i + 2));
    const pairs = ids.flatMap((u, i) => ids.slice(0, i).map((v) => [u, v]));
    const request = { size: 40, taskEdges: 1500 };
    const rows = await clusterOf(pairs).rows('cliqueCounts', { ...request, perVertex: true });
    expect(rows.at(-1)).toEqual({ vertex: '81', size: 40, count: 53753604366668088230810n });
    expect(await clusterOf(pairs).rows('cliqueCounts', request)).toEqual([
      { size: 40, count: 107507208733336176461620n },
    ]);
  });
});

describe('dividing the work', () => {
  // A file this small is read in one split, so that step is left out.
  const mostEdges = ({ steps }) =>
    Math.max(
      ...Object.keys(steps).map((name) => (name === 'readText' ? 0 : steps[name].mostEdges)),
    );
  const wheel = Array.from({ length: 6000 }, (_, i) => [
    [0, i + 2],
    [i + 2, ((i + 1) % 6000) + 2],
  ]).flat();

  test.each([
    [
      'vertices',
      { top: 1 },
      [{ vertex: '0', degree: 6000, triangles: 6000, clustering: 2 / 5999 }],
    ],
    ['cliqueCounts', {}, [{ size: 3, count: 6000n }]],
    ['maximalCliques', { count: true }, [{ size: 3, count: 6000n }]],
  ])('%s splits a hub that no task could hold', async (analysis, request, expected) => {
    const cluster = clusterOf(wheel);
    expect(await cluster.rows(analysis, { ...request, taskEdges: 2000 })).toEqual(expected);
    expect(mostEdges(cluster)).toBeLessThan(2300);
  });

  test("a hub's wedges are never sent", async () => {
    const cluster = clusterOf(wheel);
    const rows = await cluster.rows('links', {
      score: 'common-neighbors',
      top: 1,
      taskEdges: 8000,
    });
    expect(rows).toEqual([{ u: '2', v: '4', score: 2 }]);
    const sent = Object.values(cluster.steps).reduce((sum, step) => sum + step.sentBytes, 0);
    expect(sent).toBeLessThan((6000 * 5999) / 2 / 10);
  });
});

describe('results', () => {
  const path = Array.from({ length: 60 }, (_, i) => [i + 1, i + 2]);

  async function save(cluster, out) {
    const result = await plan(cluster, 'vertices', cluster.input, { taskEdges: 30 });
    await saveRows(cluster, result, out, 'csv');
  }

  test('a folder that lacks a part is an error, and loses its _SUCCESS', async () => {
    const out = join(scratch(), 'out');
    await expect(save(clusterOf(path, { losesParts: 1 }), out)).rejects.toThrow(
      /has \d+ of the \d+ part files/,
    );
    expect(readdirSync(out)).not.toContain('_SUCCESS');
  });

  test('part files each have the header, and together are in id order', async () => {
    const out = join(scratch(), 'out');
    await save(clusterOf(path), out);
    const names = readdirSync(out).filter((name) => name !== '_SUCCESS');
    const saved = names.map((name) => readFileSync(join(out, name), 'utf8'));
    expect(saved.length).toBeGreaterThan(1);
    const parts = saved.map((part) => part.trimEnd().split('\n'));
    expect(new Set(parts.map(([header]) => header))).toEqual(
      new Set(['vertex,degree,triangles,clustering']),
    );
    expect(parts.flatMap((lines) => lines.slice(1).map((line) => parseInt(line)))).toEqual(
      Array.from({ length: 61 }, (_, i) => i + 1),
    );
  });

  test('a result too large to print is refused, not cut short', async () => {
    expect(await clusterOf(path).rows('vertices', { maxRows: 61 })).toHaveLength(61);
    await expect(clusterOf(path).rows('vertices', { maxRows: 60 })).rejects.toThrow('--out');
  });
});

test('a clique search takes the cores of executors that register late', async () => {
  const ids = Array.from({ length: 220 }, (_, id) => id);
  const clique = ids.flatMap((u) => ids.slice(0, u).map((v) => [u, v]));
  const cluster = clusterOf(clique, { cores: 8 });
  await plan(cluster, 'cliqueCounts', cluster.input, { taskEdges: 1e7, size: 3 });
  expect(cluster.steps.countCliques.tasks).toBe(8);
});
