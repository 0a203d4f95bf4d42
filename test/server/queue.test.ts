import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { MAX_RUNNING, MAX_WAITING } from '../../src/server/query-queue.js';
import { eventually, liveGraph, randomPairs, serve } from './support.js';

// Four in five of its pairs are joined: counting its maximal cliques would take years.
const dense = liveGraph(randomPairs(250, 50_000));
const ENDLESS = '/api/cliques/maximal?count';

test('a query is stopped at the time limit', async () => {
  const { request, metric } = await serve(dense, { queryTimeout: 200 });
  const response = await request(ENDLESS);
  expect(response.status).toBe(504);
  expect((await response.json()).error).toContain('time limit of 0.2 s');
  expect(await metric('queries_running')).toBe(0);
});

test('the queue is bounded, and empties when its clients leave', async () => {
  const { request, json, metric } = await serve(dense, { queryTimeout: 1e12, threads: 4 });
  const clients = new AbortController();
  const ask = () => request(ENDLESS, { signal: clients.signal }).catch(() => {});

  ask();
  await eventually(async () => expect(await metric('queries_running')).toBe(1));
  expect(await json('/api/vertices?count')).toEqual({ count: 250 });

  for (let i = 1; i < MAX_RUNNING + MAX_WAITING; i++) ask();
  await eventually(async () => expect(await metric('queries_waiting')).toBe(MAX_WAITING));
  const refused = await request(ENDLESS);
  expect([refused.status, refused.headers.get('Retry-After')]).toEqual([503, '1']);
  expect(await json('/api/status')).toMatchObject({ vertices: 250 });

  clients.abort();
  await eventually(async () => expect(await metric('queries_running')).toBe(0));
  expect(await metric('queries_waiting')).toBe(0);
  await eventually(async () => expect(await busyShare()).toBeLessThan(0.05));
  expect(await json('/api/vertices?count')).toEqual({ count: 250 });
});

/** The share of a core that this process, with all its threads, uses over a moment. */
async function busyShare() {
  const before = process.cpuUsage();
  await sleep(200);
  return process.cpuUsage(before).user / 200_000;
}
