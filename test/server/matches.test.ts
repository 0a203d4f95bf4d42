import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { MAX_HELD_MATCHES, MatchStreams, RECENT_MATCHES } from '../../src/server/matches.js';
import { scratch } from '../support/program.js';
import { eventually, liveGraph, serve, startServing } from './support.js';

function publish(streams, first, count) {
  const records = Float64Array.from({ length: count }, (_, i) => first + i);
  streams.publish([{ count, cells: new Map([['record', records]]), listed: [], texts: [] }]);
}

function clientOf(streams, after?) {
  const reader = streams.open(after, new AbortController().signal).getReader();
  return async (last) => {
    let text = '';
    while (!text.includes(`id: ${last}\n`)) text += (await reader.read()).value;
    return { text, records: [...text.matchAll(/^id: (\d+)/gm)].map(([, id]) => Number(id)) };
  };
}

test('the events that pass --when are streamed, the recent ones first', async () => {
  const cwd = scratch({ edges: '1 2\n2 3\n3 1\n' });
  const flags = [
    '--follow',
    '--serve',
    '0',
    '--when',
    'commonNeighbors>=1',
    '--event-columns',
    'change',
  ];
  const { listen } = await startServing(['ingest', 'edges', ...flags], { cwd });
  const { reports: matches } = await listen('/api/matches');
  appendFileSync(join(cwd, 'edges'), '3 4\n4 1\n');
  await eventually(() =>
    expect(matches).toEqual([
      { record: 3, u: '3', v: '1', commonNeighbors: 1, change: 'add' },
      { record: 5, u: '4', v: '1', commonNeighbors: 1, change: 'add' },
    ]),
  );
});

test('there is no such stream without --when', async () => {
  expect((await (await serve(liveGraph())).request('/api/matches')).status).toBe(404);
});

test('a client starts with the recent matches, or after the last that it had', async () => {
  const streams = new MatchStreams();
  publish(streams, 1, 500);
  expect((await clientOf(streams)(500)).records).toHaveLength(RECENT_MATCHES);
  const resumed = await clientOf(streams, 497)(500);
  expect(resumed).toEqual({ records: [498, 499, 500], text: expect.not.stringContaining('gap') });
  expect((await clientOf(streams, 7)(500)).text).toMatch(/^event: gap/);
});

test('a client that falls behind is told how many it has missed', async () => {
  const streams = new MatchStreams();
  const readUpTo = clientOf(streams);
  const last = MAX_HELD_MATCHES + 40;
  publish(streams, 1, 10);
  publish(streams, 11, last - 10);
  const { text, records } = await readUpTo(last);
  expect(text).toContain('event: gap\ndata: {"missed":40}\n');
  expect([records[0], records.length]).toEqual([41, MAX_HELD_MATCHES]);
});
