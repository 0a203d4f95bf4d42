import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { openStructure } from '../../src/cli/open-graph.js';
import { exportEdges } from '../../src/output/export/edges.js';
import { NaiveGraph } from '../support/naive-graph.js';
import { scratch } from '../support/program.js';
import { AWKWARD_IDS, awkwardId } from './awkward-ids.js';

const plainly = ({ offsets, neighbors, ids }) =>
  [offsets, neighbors, ids.integers, ids.text, ids.textOffsets].map((array) => array.join());

const number = fc.oneof(fc.nat(6).map(String), fc.constantFrom('007', '9'.repeat(20)));

async function expectRoundTrip(pairs, out) {
  const graph = new NaiveGraph(pairs).structure();
  await exportEdges(graph, { out, isolated: true });
  expect(readFileSync(out, 'latin1').startsWith('PAR1')).toBe(out.endsWith('.parquet'));
  expect(plainly(await openStructure(out, { quiet: true, threads: 1 }))).toEqual(plainly(graph));
}

test.each(['edges', 'edges.csv', 'edges.tsv', 'edges.jsonl', 'edges.parquet'])(
  '%s reads back',
  (name) => {
    const out = join(scratch(), name);
    const fits = (id) => name !== 'edges.tsv' || !/[\r\n]/.test(id);
    const pairsOf = (id) => fc.array(fc.tuple(id, id));
    const everyKind = AWKWARD_IDS.filter(fits).map((id, i, ids) => [id, ids.at(i - 1)]);
    // Each reading of Parquet starts a thread.
    const numRuns = name.endsWith('.parquet') ? 5 : 50;
    return fc.assert(
      fc.asyncProperty(fc.oneof(pairsOf(awkwardId.filter(fits)), pairsOf(number)), (pairs) =>
        expectRoundTrip(pairs, out),
      ),
      { seed: 1, numRuns, examples: [[everyKind]] },
    );
  },
);

test.each([
  ['edges.tsv', 0],
  ['edges.csv', 499],
])('%s takes ids with up to %i line ends, and refuses more', async (name, most) => {
  const folder = scratch();
  const pairsWith = (count) => [['a', 'b'].map((id) => id + '\n'.repeat(count))];
  await expectRoundTrip(pairsWith(most), join(folder, name));
  await expect(expectRoundTrip(pairsWith(most + 1), join(folder, name))).rejects.toThrow(
    '--format jsonl',
  );
  await expectRoundTrip(pairsWith(most + 1), join(folder, 'edges'));
});
