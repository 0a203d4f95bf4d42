import { expect, test } from 'vitest';
import {
  countCliques,
  countMaximalCliques,
  largestClique,
} from '../../src/analysis/cliques/index.js';
import { findCores } from '../../src/analysis/cores.js';
import { openStructure } from '../../src/cli/open-graph.js';
import { dataFile, describeWithData, expected } from '../support/public-data.js';

/** These take seconds each. The benchmarks check their answers against the peers'. */
const SLOW = /cnr-2000|Twitter/;

/** From the second DIMACS challenge. */
const LARGEST = {
  'formats/brock200_2.clq': 12,
  'formats/keller4.clq': 11,
  'formats/MANN_a9.clq': 16,
};

describeWithData('cliques of the public graphs', () => {
  const names = Object.keys(expected).filter(
    (name) =>
      expected[name].maxCore !== undefined && (process.env.EDGESTREAM_SLOW || !SLOW.test(name)),
  );

  test.each(names)('%s', async (name) => {
    const { maxCore, maximalCliquesOf3OrMore, cliqueCounts } = expected[name];
    const graph = await openStructure(dataFile(name), { quiet: true });
    expect(findCores(graph).reduce((a, b) => Math.max(a, b), 0)).toBe(maxCore);

    if (name in LARGEST) expect((await largestClique(graph)).size).toBe(LARGEST[name]);
    if (maximalCliquesOf3OrMore !== undefined) {
      const rows = await countMaximalCliques(graph);
      expect(rows.reduce((sum, row) => sum + Number(row.count), 0)).toBe(maximalCliquesOf3OrMore);
      if (rows.length > 0) expect((await largestClique(graph)).size).toBe(rows.at(-1).size);
    }
    if (cliqueCounts) {
      // Only facebook's small sizes are known.
      const sizes = name.includes('facebook') ? [3, 4, 5, 6] : [undefined];
      const rows = [];
      for (const size of sizes) rows.push(...(await countCliques(graph, { size })));
      expect(Object.fromEntries(rows.map(({ size, count }) => [size, String(count)]))).toEqual(
        cliqueCounts,
      );
    }
  });
});
