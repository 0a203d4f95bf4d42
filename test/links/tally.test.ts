import fc from 'fast-check';
import { expect, it } from 'vitest';
import { OwnSlot } from '../../src/analysis/links/search/layout.js';
import { newWalker, placeLists } from '../../src/analysis/links/search/partner-lists.js';
import { queryOf } from '../../src/analysis/links/search/query.js';
import { MOST_UNITS, Tally } from '../../src/analysis/links/search/tally.js';
import { largeGraph } from './graphs.js';

const MOST_LISTS = 80;
const MOST_WEIGHT = 9;
const HUB_DEGREE = 1000;

/** A tally of `size` vertices, and a way to give it any lists with any weights. */
function tallyOf(size) {
  // The star is there only to make room for the lists.
  const graph = largeGraph(size, (add) => {
    for (let v = 1; v <= HUB_DEGREE; v++) add(0, v);
  });
  const query = queryOf(graph, { score: 'adamic-adar' });
  const walker = newWalker(query, placeLists(query, graph, 1));
  const { entries, arrays } = walker;
  const weights = new Float32Array(entries.buffer, arrays[OwnSlot.Weights].byteOffset, MOST_LISTS);
  const select = (lists) => {
    let end = 0;
    lists.forEach(([list, weight], k) => {
      entries.set(list, end);
      arrays[OwnSlot.Selected][k] = k;
      arrays[OwnSlot.Froms][k] = end;
      arrays[OwnSlot.Tos][k] = end += list.length;
      weights[k] = weight;
    });
  };
  return { tally: new Tally(walker), select };
}

// The larger tallies have a screen, in which these vertices share bytes.
it.each([2 ** 10, 2 ** 17, 2 ** 21])('a tally of %i vertices catches what sums would', (size) => {
  const { tally, select } = tallyOf(size);
  const vertex = fc.tuple(fc.nat(3), fc.nat(30)).map(([high, low]) => (high * size) / 4 + low);
  const list = fc.tuple(
    fc.uniqueArray(vertex, { maxLength: 24, size: 'max' }),
    fc.integer({ min: 1, max: MOST_WEIGHT }),
  );
  const lists = fc.oneof(fc.array(list), fc.array(list, { minLength: 50, maxLength: MOST_LISTS }));
  // The largest makes the cells start over.
  const scales = fc.constantFrom(0, 1, 1000, MOST_UNITS / 1024);
  const check = (lists, scale, bar, leastLists) => {
    const barUnits = bar * (scale || 1 / 8);
    select(lists);
    tally.run(lists.length, scale, Math.floor(barUnits), leastLists);
    const wanted = [...new Set(lists.flatMap(([list]) => list))].flatMap((v) => {
      const on = lists.filter(([list]) => list.includes(v));
      const sum = on.reduce((sum, [, weight]) => sum + weight * scale + 1, 0);
      return on.length >= leastLists && sum >= Math.floor(barUnits) ? [[v, sum]] : [];
    });
    const caught = Array.from(tally.caught.subarray(0, tally.size), (v, i) => [v, tally.sums[i]]);
    expect(caught.sort()).toEqual(wanted.sort());
  };
  const property = fc.property(lists, scales, fc.nat(50), fc.constantFrom(1, 2), check);
  fc.assert(property, { seed: 1, numRuns: 300 });
});
