// A checkpoint's snapshot, sorted straight from its edges, against that of the live graph.
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { reading } from '../../checkpoints/database.js';
import { SegmentEncoder } from '../../checkpoints/encode.js';
import { segmentChecksum } from '../../checkpoints/schema.js';
import { loadSnapshot, piledSnapshot } from '../../checkpoints/snapshot.js';
import { statusIn } from '../../checkpoints/status.js';
import { checkpoint, fromPairs, openCheckpoint } from '../../src/index.js';
import { feeds, pairsOf, randomIntegers, skewedFeed } from '../support/feeds.js';
import { reportsOf } from '../support/pipeline.js';
import { scratch } from '../support/program.js';

async function saved(path, pairs, { window = undefined, every = 70 } = {}) {
  const store = openCheckpoint(path, { window });
  await reportsOf(fromPairs(pairs), store.graph, { save: checkpoint(store, every) });
  store.close();
  return store.graph;
}

const piled = (path, threads) =>
  reading(path, (database) => piledSnapshot(database, statusIn(database), threads));

function expectSame(actual, wanted) {
  const bytesOf = ({ offsets, neighbors, triangles, ids }) =>
    Buffer.concat(
      [offsets, neighbors, triangles, ...Object.values(ids)].map((array) =>
        Buffer.from(array.buffer, array.byteOffset, array.byteLength),
      ),
    );
  expect(actual.totals).toEqual(wanted.totals);
  expect(bytesOf(actual).equals(bytesOf(wanted))).toBe(true);
}

it('is the same for any feed, and needs live lists only if edges have gone', () => {
  const cwd = scratch();
  let runs = 0;
  const records = fc.oneof(feeds(), feeds({ removals: true }));
  const check = async (records, window) => {
    const path = join(cwd, `${runs++}.db`);
    const wanted = (await saved(path, pairsOf(records), { window })).snapshot();
    expectSame(loadSnapshot(path), wanted);
    const { edges, removed } = wanted.totals;
    expect(piled(path, 1) !== undefined).toBe(edges > 0 && !removed && !window);
  };
  const windows = fc.constantFrom(undefined, undefined, undefined, 20);
  return fc.assert(fc.asyncProperty(records, windows, check), { seed: 2, numRuns: 60 });
});

const below = randomIntegers(3);

it.each([
  ['hubs', () => pairsOf(skewedFeed(4, 60_000, false))],
  ['a star', () => Array.from({ length: 70_001 }, (_, i) => ['hub', (i * 7919) % 70_001])],
  ['several runs', () => Array.from({ length: 600_001 }, () => [below(2e5), below(below(2e5))])],
])('is the same for %s, on one thread or more', async (_, pairs) => {
  const path = join(scratch(), 'graph.db');
  const wanted = (await saved(path, pairs(), { every: 50_000 })).snapshot();
  for (const threads of [1, 3]) expectSame(piled(path, threads), wanted);
});

it.each([
  ['in one pile', ['100', '101']],
  ['in two piles', ['1', '1499']],
])('is refused if a degree has moved between vertices %s', async (_, [from, to]) => {
  const path = join(scratch(), 'graph.db');
  const graph = await saved(path, pairsOf(skewedFeed(4, 60_000, false)), { every: 50_000 });
  const { counts, ids } = graph;
  const change = (v, by) => counts.restore(v, counts.degree(v) + by, counts.triangles(v));
  change(ids.find(from), -1);
  change(ids.find(to), 1);
  const database = new Sqlite(path);
  const last = database
    .prepare("SELECT max(number) FROM segments WHERE kind = 'counts'")
    .pluck()
    .get();
  const update = database.prepare('UPDATE segments SET data = ?, checksum = ? WHERE number = ?');
  const encoder = new SegmentEncoder(graph, (kind, data) =>
    update.run(data, segmentChecksum(last, kind, data), last),
  );
  encoder.allCounts();
  encoder.flush();
  database.close();
  expect(() => loadSnapshot(path)).toThrow(/its edges do not give its degrees/);
});
