// Graphs whose two-hop pairs are far too many to visit. Work is counted in steps, never timed.
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { BestPairs } from '../../src/analysis/links/best-pairs.js';
import { rankLinks } from '../../src/analysis/links/rank.js';
import { LINK_SCORES } from '../../src/analysis/links/scores.js';
import { queryOf } from '../../src/analysis/links/search/query.js';
import { MOST_UNITS, Tally } from '../../src/analysis/links/search/tally.js';
import { TwoHopSearch } from '../../src/analysis/links/search/partner-search.js';
import { largeGraph } from './graphs.js';
import { collect } from './naive-links.js';

const star = (size, more = () => {}) =>
  largeGraph(size, (add) => {
    for (let v = 1; v < size; v++) add(0, v);
    more(add);
  });

describe('a star of a million leaves', () => {
  const graph = star(1_000_001);
  const scores = [1, 1, 1 / Math.log(1e6), 1e-6, 1];

  it.each(LINK_SCORES)('gives the first of its ties by %s', async (score) => {
    const rows = await collect(rankLinks(graph, { score, top: 3, threads: 1 }));
    const value = expect.closeTo(scores[LINK_SCORES.indexOf(score)], 14);
    expect(rows).toEqual(['2', '3', '4'].map((v) => ({ u: '1', v, score: value })));
  });
});

const SIZE = 10_001;
const shapes = {
  star: star(SIZE),
  wheel: star(SIZE, (add) => {
    for (let v = 1; v < SIZE; v++) add(v, (v % (SIZE - 1)) + 1);
  }),
  windmill: star(SIZE, (add) => {
    for (let v = 1; v < SIZE; v += 2) add(v, v + 1);
  }),
  'star with a second hub over its last third': star(SIZE, (add) => {
    for (let v = Math.round(SIZE / 1.5); v < SIZE; v++) add(1, v);
  }),
};

describe.each(Object.entries(shapes))('a %s takes linear work', (_, graph) => {
  it.each(LINK_SCORES.slice(0, 4))('by %s, for the graph and for each vertex', (score) => {
    for (const onlyLater of [true, false]) {
      const query = queryOf(graph, { score });
      const search = new TwoHopSearch(query, { partners: graph, floor: 0, onlyLater });
      const best = new BestPairs(query.top);
      for (let u = 0; u < SIZE; u++) {
        search.search(u, best);
        if (!onlyLater) best.drain();
      }
      expect(search.steps / SIZE).toBeLessThan(SIZE / 50);
    }
  });
});

it.each([2 ** 10, 2 ** 21])('a tally of %i vertices catches what plain sums would', (size) => {
  const tally = new Tally(size, 20);
  // The larger tally has a screen, in which these share bytes. Large units make the cells start over.
  const vertex = fc.tuple(fc.nat(3), fc.nat(5)).map(([high, low]) => (high * size) / 4 + low);
  const lists = fc.array(fc.tuple(fc.uniqueArray(vertex), fc.integer({ min: 1, max: 9 })));
  const scales = fc.constantFrom(1, 1000, MOST_UNITS / 128);
  const property = fc.property(
    lists,
    scales,
    fc.nat(20),
    fc.constantFrom(1, 2),
    (lists, scale, bar, least) => {
      const entries = Int32Array.from(lists.flatMap(([list]) => list));
      let end = 0;
      const tos = Int32Array.from(lists, ([list]) => (end += list.length));
      const stretches = { entries, count: lists.length, froms: Int32Array.of(0, ...tos), tos };
      tally.run(
        stretches,
        Int32Array.from(lists, ([, units]) => scale * units),
        scale * bar,
        least,
      );

      const wanted = [...new Set(entries)].flatMap((v) => {
        const on = lists.filter(([list]) => list.includes(v));
        const sum = on.reduce((sum, [, units]) => sum + units, 0);
        return on.length >= least && sum >= bar ? [[v, scale * sum]] : [];
      });
      const caught = Array.from(tally.caught.subarray(0, tally.size), (v) => [v, tally.sumOf(v)]);
      expect(caught.sort()).toEqual(wanted.sort());
    },
  );
  fc.assert(property, { seed: 1, numRuns: 300 });
});
