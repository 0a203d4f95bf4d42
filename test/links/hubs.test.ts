// Graphs whose two-hop pairs are far too many to visit. Work is counted in steps, never timed.
import { describe, expect, it } from 'vitest';
import { BestPairs } from '../../src/analysis/links/best-pairs.js';
import { rankLinks } from '../../src/analysis/links/rank.js';
import { LINK_SCORES } from '../../src/analysis/links/scores.js';
import { queryOf } from '../../src/analysis/links/search/query.js';
import { placeLists } from '../../src/analysis/links/search/partner-lists.js';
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
      const partners = placeLists(query, graph, 1);
      const search = new TwoHopSearch(query, { partners, floor: 0, onlyLater });
      const best = new BestPairs(query.top);
      for (let u = 0; u < SIZE; u++) {
        search.search(u, best);
        if (!onlyLater) best.drain();
      }
      expect(search.steps / SIZE).toBeLessThan(SIZE / 50);
    }
  });
});
