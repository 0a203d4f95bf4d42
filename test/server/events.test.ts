import { expect, test } from 'vitest';
import { EventStreams, MAX_BACKLOG, MAX_EVENT_CLIENTS } from '../../src/server/events.js';
import { RateMeter } from '../../src/server/feed.js';
import { eventually, liveGraph, serve } from './support.js';

test('a stream starts with the current report, then has each published one in order', async () => {
  const graph = liveGraph([[1, 2]]);
  const { listen, publish, json } = await serve(graph);
  const { response, reports, progress } = await listen();
  expect(response.headers['content-type']).toBe('text/event-stream');

  for (let v = 3; v <= 20; v++) {
    graph.add('1', String(v));
    publish({ ...graph.totals(), final: v === 20 });
  }
  await eventually(() => expect(reports.at(-1).final).toBe(true));
  expect(reports.map((r) => r.records)).toEqual(Array.from({ length: 19 }, (_, i) => i + 1));
  expect(progress).toEqual([]);
  expect(await json('/api/status')).toEqual(reports.at(-1));
});

test('it moves when nothing is published, with progress for those who ask', async () => {
  const graph = liveGraph();
  const server = await serve(graph, { checkpointPath: 'graphs/friends.db' });
  const { reports, progress } = await server.listen('/api/events?progress');
  graph.add('a', 'b');
  server.progress({ bytesRead: 4, bytesTotal: 8 });
  await eventually(() => {
    expect(reports.map((r) => r.edges)).toEqual([0, 1]);
    expect(progress.at(-1)).toMatchObject({ name: 'friends.db', bytesRead: 4, bytesTotal: 8 });
  });
});

test('a client that stops reading misses reports, and gets the newest when it goes on', async () => {
  const graph = liveGraph();
  const { listen, publish } = await serve(graph);
  const [stalled, healthy] = [await listen(), await listen()];
  stalled.response.pause();

  // 64 MB in all: far more than the sockets' buffers hold.
  const watch = [{ vertex: 'x'.repeat(2 ** 17) }];
  const count = 500;
  for (let sent = 1; sent <= count; sent++) {
    publish({ ...graph.totals(), final: false, watch, sent });
    while (healthy.reports.at(-1)?.sent !== sent) await new Promise(setImmediate);
    healthy.reports.length = 0;
  }
  stalled.response.resume();
  await eventually(() => expect(stalled.reports.at(-1).sent).toBe(count));
  expect(stalled.reports.length).toBeLessThan(count / 2);
});

test('what is held for a client, and the number of clients, are bounded', async () => {
  const streams = new EventStreams();
  const open = () => streams.open({ records: 0 }, undefined, new AbortController().signal);
  const reader = open().getReader();
  for (let records = 1; records <= 200_000; records++) streams.sendReport({ records });
  const { value } = await reader.read();
  expect(value.length).toBeLessThan(MAX_BACKLOG + 100);
  expect(String(value)).toMatch(/^data: .*\{"records":200000\}\n\n$/s);

  while (streams.clientCount < MAX_EVENT_CLIENTS) open();
  expect(open).toThrow('event streams are open already');
});

test('a client that leaves, or only asked for the headers, is forgotten', async () => {
  const { listen, request, metric } = await serve(liveGraph());
  const { response } = await listen();
  expect(await metric('event_clients')).toBe(1);
  response.destroy();
  await request('/api/events', { method: 'HEAD' });
  await eventually(async () => expect(await metric('event_clients')).toBe(0));
});

test('the rate of a live graph falls to zero soon after its input pauses', () => {
  const meter = new RateMeter();
  const rates = [];
  for (let at = 0; at <= 9000; at += 500) rates.push(meter.sample(at, Math.min(at, 5000)));
  expect([rates[10], rates[12], rates[18]]).toEqual([1000, 1000, 0]);
});

test('the rate is steady between checkpoints, and falls to zero when they stop', () => {
  const meter = new RateMeter();
  const rates = new Map();
  for (let at = 0; at <= 60_000; at += 500) {
    rates.set(at, meter.sample(at, 5000 * Math.floor(Math.min(at, 30_000) / 5000)));
  }
  for (let at = 10_000; at < 35_000; at += 500) expect(rates.get(at), `at ${at}`).toBe(1000);
  expect(rates.get(45_000)).toBe(0);
});
