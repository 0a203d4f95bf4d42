import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { fromPairs } from '../../operators/fromPairs.js';
import { LimitError } from '../../src/errors.js';
import { Graph } from '../../src/graph/graph.js';
import { History } from '../../src/graph/history.js';
import { IntTable } from '../../src/graph/int-table.js';
import { shared } from '../../src/graph/shared-memory.js';
import { ThreadCrew } from '../../src/parallel/crew.js';
import { expectGraph, naiveGraphOf, pairsOf, randomIntegers } from '../support/feeds.js';
import { skewedFeed } from '../support/feeds.js';
import { reportsOf } from '../support/pipeline.js';
import { scratch } from '../support/program.js';

function* path(length, idOf = (n) => n) {
  for (let i = 0; i < length; i++) yield [idOf(i), idOf(i + 1)];
}

describe('limits', () => {
  it('refuses clearly when the lists are full, and then takes no more', async () => {
    const graph = new Graph({ limits: { listSlots: 1000 } });
    const failure = await reportsOf(fromPairs(path(1000)), graph).catch((error) => error);
    expect(failure).toBeInstanceOf(LimitError);
    expect(failure.message).toMatch(/neighbour lists .* --window/);
    await expect(reportsOf(fromPairs([]), graph)).rejects.toThrow(/never counted/);
  });

  it('is exact with its lists past 2 GiB, where signed addresses would be negative', async () => {
    const graph = new Graph();
    if (graph.arena.bottomBytes > 3 * 2 ** 30) graph.adjacency.pool.ledger[0] = 2 ** 29 - 4096;
    const records = skewedFeed(1, 20_000, true);
    await reportsOf(fromPairs(pairsOf(records)), graph);
    expectGraph(graph, naiveGraphOf(records));
  });

  it('turns a failed allocation into a LimitError', () => {
    expect(() => shared(Float64Array, 2 ** 50)).toThrow(LimitError);
  });

  it('keeps a count exact past 2^32', async () => {
    const graph = new Graph();
    await reportsOf(fromPairs(path(2)), graph);
    graph.counts.update(graph.ids.find('1'), 2, 2 ** 32 - 1);
    await reportsOf(fromPairs([[0, 2]]), graph);
    expect(graph.vertex('1').triangles).toBe(2 ** 32);
  });

  it('spends memory on how many ids there are, not on how large', async () => {
    const graph = new Graph();
    await reportsOf(fromPairs(path(5000, (n) => 2 ** 31 - 1 - 400_000 * n)), graph);
    expect(graph.totals()).toMatchObject({ vertices: 5001, edges: 5000 });
    expect(graph.ids.integers.bound).toBeLessThan(50_000);
  });
});

describe('a graph that forgets', () => {
  it('reuses ids, text and lists under a window', async () => {
    const graph = new Graph({ window: 500 });
    const feed = path(100_000, (n) => (n % 2 ? n : `name-${n}`));
    await reportsOf(fromPairs(feed), graph, { batchSize: 200 });
    expect(graph.totals()).toMatchObject({ vertices: 501, edges: 500, removed: 99_500 });
    expect(graph.ids.slots).toBeLessThan(800);
    expect(graph.ids.texts.used).toBeLessThan(5000);
    expect(graph.adjacency.pool.used).toBeLessThan(10_000);
    expect(graph.neighbors('name-99998')).toEqual(['99997', '99999']);
  });

  it('lays its lists out anew once most of their room is free', async () => {
    const below = randomIntegers(1);
    const added = Array.from({ length: 60_000 }, () => ({
      u: `${below(900)}`,
      v: `${below(900)}`,
    }));
    const records = [...added, ...added.slice(2000).map((edge) => ({ ...edge, remove: true }))];
    const graph = new Graph();
    await reportsOf(fromPairs(pairsOf(records)), graph, { batchSize: 5000 });
    expect(graph.adjacency.pool.used).toBeLessThan(90_000);
    expectGraph(graph, naiveGraphOf(records));
  });
});

it('reports a worker that dies in mid-job, instead of waiting for it', () => {
  const workerFile = join(scratch(), 'dying.mjs');
  writeFileSync(
    workerFile,
    `import { parentPort, workerData } from 'node:worker_threads';
     process.on('exit', () => Atomics.store(workerData.died, 0, 1));
     parentPort.on('message', ({ progress }) => { Atomics.add(progress, 0, 1); process.exit(1); });`,
  );
  const graph = new Graph();
  const crew = new ThreadCrew(graph, { threads: 2, chunksBeforeStarting: 0, workerFile });
  graph.ids.beginRestore(2 ** 18);
  graph.fitVertices();
  expect(() => {
    for (;;) graph.counts.sweep(crew, graph.adjacency.headers, [], 1);
  }).toThrow(/a worker thread died/);
  crew.close();
});

it('IntTable agrees with a Map through insertions and deletions', () => {
  fc.assert(
    fc.property(fc.array(fc.integer({ min: -60, max: 60 }), { size: 'large' }), (keys) => {
      const table = new IntTable();
      const map = new Map();
      keys.forEach((key, value) => {
        if (map.has(key)) table.delete(key, map.get(key));
        else table.insert(key, value);
        if (!map.delete(key)) map.set(key, value);
      });
      expect(keys.map((key) => table.get(key))).toEqual(keys.map((key) => map.get(key) ?? -1));
    }),
    { seed: 1 },
  );
});

it('History stays short, and spread over the whole run', () => {
  const history = new History();
  for (let records = 1; records <= 1e6; records++) {
    if (history.wants(records)) history.add({ records });
  }
  const records = history.points.map((point) => point.records);
  expect(records.length).toBeLessThanOrEqual(256);
  expect(Math.max(...records.map((n, i) => n - (records[i - 1] ?? 0)))).toBeLessThan(20_000);
  expect(records.at(-1)).toBeGreaterThan(990_000);
});
