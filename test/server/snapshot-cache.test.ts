import { expect, onTestFinished, test, vi } from 'vitest';
import { SnapshotCache } from '../../src/server/snapshot-cache.js';
import { NaiveGraph } from '../support/naive-graph.js';

/** A graph whose snapshots take `cost` milliseconds of a clock that only the test moves. */
function costlyGraph(cost: number) {
  const graph = { now: 0, version: 0, taken: 0, share: 0.1, fails: false };
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => graph.now);
  onTestFinished(() => clock.mockRestore());
  const cache = new SnapshotCache({
    version: () => String(graph.version),
    timeShare: () => graph.share,
    take() {
      if (graph.fails) throw new Error('out of memory');
      graph.now += cost;
      graph.taken++;
      return { ...new NaiveGraph().snapshot(), version: graph.version };
    },
  });
  return { graph, version: async () => (await cache.get()).version };
}

test('queries on an unchanged graph share one snapshot', async () => {
  const { graph, version } = costlyGraph(1);
  await Promise.all([version(), version(), version()]);
  graph.now += 1e6;
  await version();
  expect(graph.taken).toBe(1);
});

test('a cheap snapshot is always up to date', async () => {
  const { graph, version } = costlyGraph(0.1);
  for (graph.version = 0; graph.version < 5; graph.version++) {
    expect(await version()).toBe(graph.version);
  }
});

test('costly snapshots keep to their share of the time, until the ingest is over', async () => {
  const { graph, version } = costlyGraph(2000);
  while (graph.now < 200_000) {
    graph.version++;
    graph.now += 2000;
    await version();
  }
  expect((graph.taken * 2000) / graph.now).toBeCloseTo(0.1, 2);

  graph.version++;
  expect(await version()).toBeLessThan(graph.version);
  graph.share = 1;
  expect(await version()).toBe(graph.version);
});

test('a failure is not kept', async () => {
  const { graph, version } = costlyGraph(1);
  graph.fails = true;
  await expect(version()).rejects.toThrow('out of memory');
  graph.fails = false;
  expect(await version()).toBe(0);
});
