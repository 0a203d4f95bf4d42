// The memory budget, with a container's cap made up, and under real limits on address space.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { verifyCheckpoint } from '../../checkpoints/verify.js';
import { usableBytes } from '../../src/graph/memory/budget.js';
import { Graph, LimitError, checkpoint, fromPairs } from '../../src/index.js';
import { loadGraph, openCheckpoint } from '../../src/index.js';
import { randomIntegers } from '../support/feeds.js';
import { reportsOf } from '../support/pipeline.js';
import { PROGRAM, run, scratch } from '../support/program.js';

const MIB = 2 ** 20;

function* pairs(count, idOf = (n) => n) {
  for (let i = 0; i < count; i++) yield [idOf(2 * i), idOf(2 * i + 1)];
}

function leaveRoom(room: () => number) {
  const rss = vi.spyOn(process.memoryUsage, 'rss').mockImplementation(() => usableBytes() - room());
  onTestFinished(() => rss.mockRestore());
}

describe('the budget', () => {
  it('refuses between batches, with all before it saved', async () => {
    const path = join(scratch(), 'graph.db');
    const store = openCheckpoint(path);
    const { graph } = store;
    // Real memory fills by degrees, so it does not vanish in the middle of a batch.
    leaveRoom(() => (graph.counters.records < 20_000 || graph.isMidBatch ? 64 * MIB : 0));
    const saving = reportsOf(fromPairs(pairs(1e5)), graph, { save: checkpoint(store) });
    await expect(saving).rejects.toThrow(LimitError);
    store.close();
    leaveRoom(() => 64 * MIB);
    expect(verifyCheckpoint(path).records).toBeGreaterThanOrEqual(20_000);
    leaveRoom(() => 0);
    expect(() => [loadGraph(path), loadGraph(path)]).toThrow(/out of memory/);
  });

  it('covers a snapshot, and the graph outlasts the refusal', async () => {
    const graph = new Graph();
    await reportsOf(fromPairs(pairs(50_000)), graph);
    let room = 0;
    leaveRoom(() => room);
    expect(() => graph.snapshot()).toThrow(LimitError);
    room = 64 * MIB;
    expect(graph.snapshot().vertexCount).toBe(100_000);
  });
});

describe("in a container's 128 MiB", () => {
  const CAP = `process.constrainedMemory = () => ${128 * MIB};
    process.on('exit', () => console.error(process.memoryUsage.rss()));`;

  async function ingest(text, ...flags) {
    const cwd = scratch({ 'cap.cjs': CAP, edges: text });
    const args = ['ingest', 'edges', '--no-checkpoint', '--quiet', '--threads', '1', ...flags];
    const { code, stderr } = await run(args, { cwd, env: { NODE_OPTIONS: '-r ./cap.cjs' } });
    const lines = stderr.trim().split('\n');
    expect(Number(lines.pop())).toBeLessThan(128 * MIB);
    return `${code} ${lines}`;
  }

  it.each([
    ['%%MatrixMarket matrix coordinate pattern symmetric\n500000000 500000000 1\n1 2\n', 2],
    ['p edge 500000000 1\ne 1 2\n', 1],
    ['*Vertices 500000000\n*Edges\n1 2\n', 1],
  ])('a header that declares too many vertices is refused: %#', async (text, line) => {
    expect(await ingest(text)).toMatch(`1 stream: edges, line ${line}: the header declares 5`);
  });

  it.each([
    ['long ids', 40_000, (n) => String(n).padEnd(500, 'x'), []],
    ['a window', 600_000, (n) => n, ['--window', '1e7']],
  ])('%s cannot pass the cap', async (_, count, idOf, flags) => {
    const text = Array.from(pairs(count, idOf), ([u, v]) => `${u} ${v}\n`).join('');
    expect(await ingest(text, ...flags)).toMatch(/^1 stream: out of memory.* 116 MiB/);
  });
});

describe.skipIf(process.platform !== 'linux')('under ulimit -v', () => {
  const limited = (mebibytes, args) => [
    ...['-c', `ulimit -c 0; ulimit -v ${1024 * mebibytes}; exec "$@"`, 'sh'],
    ...[process.execPath, PROGRAM, ...args],
  ];
  function runIn(mebibytes, args) {
    const { status, stdout, stderr } = spawnSync('sh', limited(mebibytes, args));
    return status === 0 ? JSON.parse(`${stdout}`) : `${status} ${stderr}`;
  }

  it.each([2048, 3000])('%d MiB gives the same figures with fewer threads', async (mebibytes) => {
    const below = randomIntegers(1);
    const text = Array.from({ length: 200_000 }, () => `${below(9000)} ${below(9000)}\n`).join('');
    const path = join(scratch({ edges: text }), 'edges');
    // Parquet is read on a thread of its own where there is room.
    const inputs = [path, 'samples/formats/club.parquet'];
    const args = ['ingest', ...inputs, '--no-checkpoint', '--threads', '16'];
    expect([runIn(mebibytes, args)]).toEqual((await run(args)).rows);
  });

  it('too little is refused, naming the limit', () => {
    expect(runIn(1100, ['clustering', 'samples/friends.txt'])).toMatch(/^1 stream: .*ulimit -v/);
  });

  it('the server answers a query', async () => {
    const args = ['ingest', 'samples/friends.txt', '--no-checkpoint', '--quiet', '--serve', '0'];
    const server = spawn('sh', limited(2500, args));
    onTestFinished(() => void server.kill('SIGKILL'));
    const [[said]] = await Promise.all([once(server.stderr, 'data'), once(server.stdout, 'data')]);
    const answer = await fetch(`${/http:\S+/.exec(said)[0]}api/vertices?top=3`);
    expect(await answer.json()).toHaveLength(3);
  });
});
