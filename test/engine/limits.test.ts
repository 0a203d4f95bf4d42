import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { fromPairs } from '../../operators/fromPairs.js';
import { LimitError } from '../../src/errors.js';
import { Graph } from '../../src/graph/graph.js';
import { History } from '../../src/graph/history.js';
import { MAX_GRAPH_BYTES } from '../../src/graph/limits.js';
import { shared } from '../../src/graph/memory/shared-memory.js';
import { ThreadCrew } from '../../src/parallel/crew.js';
import { Control } from '../../src/parallel/crew-job.js';
import { expectGraph, naiveGraphOf, pairsOf, randomIntegers } from '../support/feeds.js';
import { skewedFeed } from '../support/feeds.js';
import { reportsOf } from '../support/pipeline.js';
import { scratch } from '../support/program.js';

function* path(length, idOf = (n) => n) {
  for (let i = 0; i < length; i++) yield [idOf(i), idOf(i + 1)];
}

function* clique(size) {
  for (let u = 0; u < size; u++) for (let v = 0; v < u; v++) yield [u, v];
}

describe('limits', () => {
  it.each([
    ['vertices', () => path(1e6)],
    ['edges', () => clique(1500)],
  ])('refuses clearly when its memory is full of %s, and takes no more', async (_, pairs) => {
    const graph = new Graph({ arenaBytes: 42 * 2 ** 20 });
    const feed = reportsOf(fromPairs(pairs()), graph, { batchSize: 5000 });
    const failure = await feed.catch((error) => error);
    expect(failure).toBeInstanceOf(LimitError);
    expect(failure.message).toMatch(/out of memory: the graph passes the 42 MiB .* --window/);
    await expect(reportsOf(fromPairs([]), graph)).rejects.toThrow(/never counted/);
  });

  it.each([2, 4, 8, 15.9])('is exact with all that it holds past %d GiB', async (gibibytes) => {
    for (const window of [undefined, 9000]) {
      const graph = new Graph({ window, arenaBytes: MAX_GRAPH_BYTES });
      graph.arena.claim(gibibytes * 2 ** 30 - 40 * 2 ** 20);
      const records = skewedFeed(1, 20_000, true);
      const options = { threads: 2, crew: { chunksBeforeStarting: 0 } };
      await reportsOf(fromPairs(pairsOf(records)), graph, options);
      expectGraph(graph, naiveGraphOf(records, window));
    }
  });

  it('outlasts a snapshot that does not fit', async () => {
    const graph = new Graph();
    await reportsOf(fromPairs(path(50_000)), graph);
    graph.arena.claim(graph.arena.freeBytes - 2 ** 18);
    expect(() => graph.snapshot()).toThrow(LimitError);
    const [final] = await reportsOf(fromPairs([[0, 2]]), graph);
    expect(final.triangles).toBe(1);
  });

  it('gives the room of an outgrown array to the lists', async () => {
    const used = async (outgrownBytes) => {
      const graph = new Graph();
      graph.arena.release(graph.arena.claim(outgrownBytes));
      const before = graph.arena.freeBytes;
      await reportsOf(fromPairs(clique(1000)), graph, { batchSize: 5000 });
      return before - graph.arena.freeBytes;
    };
    expect((await used(0)) - (await used(2 ** 24))).toBeGreaterThan(4 * 999 * 1000);
  });

  it('gives large arrays the joined room of earlier ones, zeroed and apart', () => {
    const { arena } = new Graph({ arenaBytes: 2 ** 27 });
    const below = randomIntegers(4);
    const held = Array.from({ length: 5 }, () => new Int32Array(arena.buffer, 0, 0));
    // Many times what the memory has.
    for (let mark = 1; mark <= 150; mark++) {
      const [length, place] = [2 ** 20 + below(2 ** 20), below(held.length)];
      const array = new Int32Array(arena.buffer, arena.claim(4 * length), length);
      expect([array[0], array[1], array[below(length)], array.at(-1)]).toEqual([0, 0, 0, 0]);
      arena.release(held[place].byteOffset);
      held[place] = array.fill(mark);
      for (const other of held) expect(other.at(-1)).toBe(other[0]);
    }
  });

  it('turns a failed allocation into a LimitError', () => {
    expect(() => shared(Float64Array, 2 ** 50)).toThrow(LimitError);
  });

  it('keeps a count exact past 2^32', async () => {
    const graph = new Graph();
    await reportsOf(fromPairs(path(2)), graph);
    graph.counts.restore(graph.ids.find('1'), 2, 2 ** 32 - 1);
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
    expect(graph.ids.texts.usedBytes).toBeLessThan(20_000);
    expect(graph.adjacency.claimedEntries).toBeLessThan(10_000);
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
    expect(graph.adjacency.claimedEntries).toBeLessThan(90_000);
    expectGraph(graph, naiveGraphOf(records));
  });
});

it('reports a worker that dies in mid-job, instead of waiting for it', () => {
  const workerFile = join(scratch(), 'dying.mjs');
  writeFileSync(
    workerFile,
    `import { workerData } from 'node:worker_threads';
     const { control } = workerData;
     process.on('exit', () => Atomics.store(control, ${Control.HasDied}, 1));
     while (Atomics.compareExchange(control, ${Control.Untaken}, 2, 1) !== 2);
     process.exit(1);`,
  );
  const graph = new Graph();
  const crew = new ThreadCrew(graph.arena, { threads: 2, chunksBeforeStarting: 0, workerFile });
  graph.ids.beginRestore(2 ** 18);
  graph.fitVertices();
  expect(() => {
    for (;;) graph.counts.finishRestore(crew);
  }).toThrow(/a worker thread died/);
  crew.close();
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
