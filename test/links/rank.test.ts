import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { rankLinks } from '../../src/analysis/links/rank.js';
import { LINK_SCORES } from '../../src/analysis/links/scores.js';
import { UnknownVertexError, UsageError } from '../../src/errors.js';
import { NaiveGraph } from '../support/naive-graph.js';
import { graphs, hubbyGraph, queries, largeGraph } from './graphs.js';
import { collect, expectSameRows, naiveRanking } from './naive-links.js';

const rank = (graph, options) => collect(rankLinks(graph.structure(), { threads: 1, ...options }));

async function check(graph, options) {
  expectSameRows(await rank(graph, options), naiveRanking(graph, options));
}

const holds = (numRuns, ...args) => fc.assert(fc.asyncProperty(...args), { seed: 4, numRuns });

describe('rankings equal the naive ones', () => {
  it('for the whole graph', () => holds(500, graphs(0, 90), queries, check));

  it('for every vertex', () =>
    holds(150, graphs(0, 50), queries, (graph, query) =>
      check(graph, { ...query, perVertex: true }),
    ));

  it('for given vertices, among lists long enough to be walked in stretches', () =>
    holds(30, graphs(2500, 4500), queries, (graph, query) => {
      const vertices = graph.ids().filter((_, i) => i % 499 === 0);
      return check(graph, { ...query, vertices: vertices.reverse() });
    }));

  // Only so many vertices are screened, and these strides make them share the screen's bytes.
  it.each([2 ** 10, 2 ** 14])('among vertices that are numbered %i apart', (stride) =>
    holds(
      stride < 2 ** 14 ? 80 : 15,
      graphs(70, 110),
      queries,
      fc.boolean(),
      async (graph, query, isWhole) => {
        const ids = graph.ids();
        const numbers = new Map(ids.map((id, i) => [id, i * stride + (i % 16)]));
        const spread = largeGraph(ids.length * stride, (add) => {
          for (const [id, u] of numbers)
            for (const other of graph.neighbors.get(id))
              if (u < numbers.get(other)) add(u, numbers.get(other));
        });
        const options = { ...query, minCommon: query.minCommon || 1, threads: 1 };
        const vertices = isWhole ? undefined : Array.from(numbers.values(), String);
        const rows = await collect(rankLinks(spread, { ...options, vertices }));
        const idOf = (number) => ids[Math.floor(number / stride)];
        expectSameRows(
          rows.map(({ u, v, score }) => ({ u: idOf(u), v: idOf(v), score })),
          naiveRanking(graph, { ...options, perVertex: !isWhole }),
        );
      },
    ),
  );

  it.each(LINK_SCORES)('for a whole graph with such lists, by %s', (score) =>
    check(hubbyGraph(score.length, 640, 1, 5), { score, top: 50, minCommon: 1 }),
  );
});

it.each(['adamic-adar', 'resource-allocation'])('near twins are ranked by %s', async (score) => {
  // As in a web site, whose pages all have most of a few menus' links.
  const graph = new NaiveGraph();
  for (let page = 0; page < 300; page++)
    for (let link = 0; link < 14; link++)
      if ((page * (link + 1)) % 7 !== 3 && (link < 9 || page % 3 === link % 3))
        graph.add(String(page), `link ${link}`);
  const vertices = graph.ids().filter((_, i) => i % 11 === 0);
  for (const minCommon of [0, 9]) {
    await check(graph, { score, minCommon, vertices });
    await check(graph, { score, minCommon, top: 40 });
  }
});

describe('scores that are equal on paper tie, in id order', () => {
  /** Pairs (0, 1), (2, 3), ... whose common neighbours have the given degrees. */
  function pairsThrough(degreeLists) {
    const graph = new NaiveGraph();
    degreeLists.forEach((degrees, pair) =>
      degrees.forEach((degree, k) => {
        const ends = [2 * pair, 2 * pair + 1].map(String);
        while (ends.length < degree) ends.push(`leaf ${pair} ${k} ${ends.length}`);
        for (const end of ends) graph.add(`via ${pair} ${k}`, end);
      }),
    );
    return graph;
  }
  const times = (count, degree) => Array(count).fill(degree);

  it.each([
    [
      'resource-allocation',
      [[2, 3, 6], times(10, 10), [2, 2], times(7, 7), [6, 3, 2], times(49, 49)],
    ],
    // Three times 1 / ln 2 lies just between two doubles.
    ['adamic-adar', [times(3, 2), [2, 2, 8, 8, 8], times(9, 8), [2, 4, 8, 64, 2], times(15, 32)]],
    ['adamic-adar', [times(3, 27), [3], times(2, 9), times(5, 243)]],
    [
      'adamic-adar',
      [
        [3, 5, 7, 11, 13],
        [13, 11, 7, 5, 3],
        [7, 13, 3, 11, 5],
        [5, 3, 13, 7, 11],
      ],
    ],
  ])('%s %#', async (score, degreeLists) => {
    const vertices = degreeLists.map((_, pair) => String(2 * pair));
    const rows = await rank(pairsThrough(degreeLists), { score, top: 1, vertices });
    expect(rows.map(({ v }) => Number(v))).toEqual(vertices.map((u) => Number(u) + 1));
    expect(new Set(rows.map((row) => row.score)).size).toBe(1);
  });
});

describe('threads', () => {
  const structure = hubbyGraph(1, 4000, 6, 3).structure();

  it.each([
    { score: 'resource-allocation', top: 20_000 },
    { score: 'jaccard', top: 300 },
    { score: 'adamic-adar', top: 3, perVertex: true },
  ])('change no bit of %o', async (options) => {
    const text = async (threads) =>
      JSON.stringify(await collect(rankLinks(structure, { ...options, threads })));
    expect(await text(3)).toBe(await text(1));
  });

  it('stop at a signal', async () => {
    const controller = new AbortController();
    const onProgress = () => controller.abort(new Error('enough'));
    const pages = rankLinks(structure, { score: 'jaccard', signal: controller.signal, onProgress });
    await expect(collect(pages)).rejects.toThrow('enough');
  });
});

it('refuses what makes no sense', async () => {
  const graph = new NaiveGraph([[7, 8]]);
  for (const wrong of [{ score: 'katz' }, { top: 0 }, { minCommon: 1.5 }, { logBase: 3 }]) {
    await expect(rank(graph, { score: 'jaccard', ...wrong })).rejects.toThrow(UsageError);
  }
  const unknown = rank(graph, { score: 'jaccard', vertices: ['007'] });
  await expect(unknown).rejects.toThrow(UnknownVertexError);
});
