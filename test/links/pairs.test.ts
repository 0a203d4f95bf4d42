import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { evaluateLinks } from '../../src/analysis/links/evaluate.js';
import { scoreLinks } from '../../src/analysis/links/given-pairs.js';
import {
  hideEdges,
  randomChoice,
  sampleUnconnected,
  seededRandom,
} from '../../src/analysis/links/holdout.js';
import { areAdjacent } from '../../src/analysis/lists.js';
import { compareIds } from '../../src/graph/ids/id-table.js';
import { linesOf, naiveGraphOf, randomIntegers } from '../support/feeds.js';
import { NaiveGraph } from '../support/naive-graph.js';
import { run, scratch } from '../support/program.js';
import { graphs, hubbyGraph, queries } from './graphs.js';
import { collect, expectSameRows, naiveBest, naiveRanking, naiveScore } from './naive-links.js';

describe('given pairs', () => {
  const picks = fc.array(fc.tuple(fc.nat(), fc.nat()), { size: 'large' });
  const holds = (check) =>
    fc.assert(
      fc.asyncProperty(graphs(1, 60), queries, picks, (graph, query, picked) => {
        const ids = graph.ids();
        return check(
          graph,
          query,
          picked.map((pair) => pair.map((i) => ids[i % ids.length])),
        );
      }),
      { seed: 5, numRuns: 100 },
    );

  it('are scored in the order given, connected or not', () =>
    holds(async (graph, query, pairs) => {
      const rows = await collect(
        scoreLinks(graph.structure(), pairs, { ...query, top: undefined }),
      );
      const wanted = pairs.map(([u, v]) => naiveScore(graph, u, v, query));
      expectSameRows(
        rows,
        wanted.filter(({ common }) => common >= query.minCommon),
      );
    }));

  it('are ranked, each once, when a top is asked for', () =>
    holds(async (graph, query, pairs) => {
      const distinct = [...new Set(pairs.map((pair) => pair.toSorted(compareIds).join()))]
        .map((text) => text.split(','))
        .sort((a, b) => compareIds(a[0], b[0]) || compareIds(a[1], b[1]));
      const rows = await collect(scoreLinks(graph.structure(), pairs, query));
      expectSameRows(rows, naiveBest(graph, distinct, query));
    }));
});

describe('an evaluation', () => {
  const pairsOf = (ends, ids) =>
    Array.from({ length: ends.length / 2 }, (_, i) => [ids[ends[2 * i]], ids[ends[2 * i + 1]]]);

  const hideAtRandom = (structure, count, seed) =>
    hideEdges(structure, count, randomChoice(structure, count, seededRandom(seed))).hidden;

  function expectEvaluation(rows, graph, hidden, minCommon) {
    const ids = graph.ids();
    const negatives = ids
      .flatMap((u, i) => ids.slice(0, i).map((v) => [u, v]))
      .filter(([u, v]) => !graph.has(u, v));
    for (const [u, v] of hidden) graph.remove(u, v);

    expect(rows).toHaveLength(5);
    for (const { score, ...figures } of rows) {
      const value = ([u, v]) => {
        const pair = naiveScore(graph, u, v, { score });
        return pair.common < minCommon ? 0 : Math.round(pair.score * 1e11);
      };
      const others = negatives.map(value);
      const wins = hidden.map(value).flatMap((a) => others.map((b) => (Math.sign(a - b) + 1) / 2));
      const best = naiveRanking(graph, { score, top: 30, minCommon });
      const hits = best.filter(({ u, v }) => hidden.some(([a, b]) => a === u && b === v));
      expect(figures).toEqual({
        auc: expect.closeTo(wins.reduce((a, b) => a + b) / wins.length, 12),
        precisionAtK: hits.length / 30,
        k: 30,
        hiddenEdges: hidden.length,
      });
    }
  }

  it.each([0, 2])('equals the naive AUC and precision, with minCommon %i', async (minCommon) => {
    const graph = hubbyGraph(3, 50, 3, 4);
    const [ids, structure] = [graph.ids(), graph.structure()];
    const rows = await evaluateLinks(structure, { holdout: 0.2, seed: 9, top: 30, minCommon });
    const hidden = hideAtRandom(structure, Math.round(0.2 * graph.figures().edges), 9);
    expectEvaluation(rows, graph, pairsOf(hidden, ids), minCommon);
  });

  it.each([false, true])(
    '--split order hides the last to arrive (removals: %s)',
    async (removals) => {
      const below = randomIntegers(4);
      const idOf = (n) => (n % 3 ? String(40 - n) : `user-${n}`);
      const records = Array.from({ length: 600 }, () => ({
        u: idOf(below(15)),
        v: idOf(below(40)),
        remove: removals && below(4) === 0,
      }));
      // A set keeps the order in which its members came.
      const arrived = new Set();
      for (const { u, v, remove } of records) {
        if (u !== v) arrived[remove ? 'delete' : 'add']([u, v].sort(compareIds).join());
      }
      const hidden = [...arrived]
        .slice(-Math.round(0.2 * arrived.size))
        .map((key) => key.split(','));

      const cwd = scratch({ edges: linesOf(records).join('') });
      const flags =
        '--evaluate --split order --holdout 0.2 --top 30 --op-column 3 --no-header'.split(' ');
      const { rows } = await run(['links', 'edges', ...flags], { cwd });
      expectEvaluation(rows, naiveGraphOf(records), hidden, 0);
    },
  );

  it('--split order refuses a checkpoint', async () => {
    const args = ['links', 'test/fixtures/format-2/plain.db', '--evaluate', '--split', 'order'];
    expect(await run(args)).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/order of its/),
    });
  });

  it('hides each edge about equally often', () => {
    const structure = hubbyGraph(1, 12, 2, 0).structure();
    const times = new Map();
    for (let seed = 0; seed < 2000; seed++) {
      const hidden = hideAtRandom(structure, 4, seed);
      for (let i = 0; i < 8; i += 2) {
        const key = hidden.subarray(i, i + 2).join();
        times.set(key, (times.get(key) ?? 0) + 1);
      }
    }
    const edges = structure.neighbors.length / 2;
    expect(times.size).toBe(edges);
    for (const count of times.values())
      expect(Math.abs((count * edges) / 8000 - 1)).toBeLessThan(0.2);
  });

  it('samples only pairs that are no edges', () => {
    const structure = hubbyGraph(1, 40, 6, 2).structure();
    const ends = sampleUnconnected(structure, 200, seededRandom(1));
    expect(ends).toHaveLength(400);
    for (let i = 0; i < 400; i += 2) {
      expect(ends[i] === ends[i + 1] || areAdjacent(structure, ends[i], ends[i + 1])).toBe(false);
    }
  });

  it('refuses a graph with nothing to hide or nothing to tell apart', async () => {
    const triangle = new NaiveGraph([
      [1, 2],
      [2, 3],
      [1, 3],
    ]);
    for (const graph of [
      triangle,
      new NaiveGraph([
        [1, 2],
        [3, 3],
      ]),
    ]) {
      await expect(evaluateLinks(graph.structure())).rejects.toThrow('needs two edges');
    }
  });
});
