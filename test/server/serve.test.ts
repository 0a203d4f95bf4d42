// The server as the program runs it.
import { appendFileSync, existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { NaiveGraph } from '../support/naive-graph.js';
import { run, scratch } from '../support/program.js';
import { eventually, linesOf, liveGraph, randomPairs, serve, startServing } from './support.js';

const TRIANGLE = 'a b\nb c\nc a\n';
const SERVE = ['serve', 'edges.txt.db', '--port', '0'];

async function ingested(text: string) {
  const cwd = scratch({ 'edges.txt': text });
  expect((await run(['ingest', 'edges.txt'], { cwd })).code).toBe(0);
  return cwd;
}

async function expectCleanStop(program, signal) {
  program.child.kill(signal);
  await program.ended;
  expect(program.code).toBe(0);
}

describe('serve', () => {
  test("gives the commands' rows", async () => {
    const cwd = await ingested(linesOf(randomPairs(30, 200)));
    const { json, program } = await startServing(SERVE, { cwd });
    for (const [path, command, shape] of [
      ['vertices/7', 'vertices --vertex 7', 'one'],
      ['vertices?top=5&by=core', 'vertices --top 5 --by core'],
      ['clustering', 'clustering', 'one'],
      ['links?score=adamic-adar&top=4&vertex=3', 'links --score adamic-adar --top 4 --vertex 3'],
      ['cliques/count', 'cliques count'],
      ['cliques/maximal?minSize=3&limit=9', 'cliques maximal --min-size 3 --limit 9'],
      ['cliques/largest', 'cliques largest', 'one'],
    ]) {
      const args = command.replace(/ --|$/, ' edges.txt.db$&').split(' ');
      const { rows, stderr } = await run(args, { cwd });
      expect(rows.length, stderr).toBeGreaterThan(0);
      expect(await json(`/api/${path}`), path).toEqual(shape === 'one' ? rows[0] : rows);
    }
    await expectCleanStop(program, 'SIGINT');
  });

  test('keeps up with the writer, through --fresh and a missing file', async () => {
    const cwd = await ingested(TRIANGLE);
    const { json, request, listen, program } = await startServing(SERVE, { cwd });
    const { reports, progress } = await listen('/api/events?progress');
    const expectRow = (id, row) =>
      eventually(async () => expect(await json(`/api/vertices/${id}`)).toMatchObject(row));
    await expectRow('a', { triangles: 1 });

    appendFileSync(join(cwd, 'edges.txt'), 'a d\nb d\n');
    await run(['ingest', 'edges.txt'], { cwd });
    expect(await json('/api/status')).toMatchObject({ records: 5, triangles: 2 });
    await expectRow('a', { triangles: 2 });
    await eventually(() => expect(reports.at(-1).records).toBe(5));

    rmSync(join(cwd, 'edges.txt.db'));
    expect((await request('/api/status')).status).toBe(503);
    await eventually(() => expect(progress.at(-1).state).toBe('unreadable'));
    expect(existsSync(join(cwd, 'edges.txt.db'))).toBe(false);

    writeFileSync(join(cwd, 'edges.txt'), 'x y\n');
    await run(['ingest', 'edges.txt', '--fresh'], { cwd });
    expect(await json('/api/vertices/x')).toMatchObject({ degree: 1 });
    expect((await request('/api/vertices/a')).status).toBe(404);
    await eventually(() => expect(reports.at(-1).records).toBe(1));
    await expectCleanStop(program, 'SIGTERM');
  });

  test('refuses what is no checkpoint, and leaves it alone', async () => {
    const cwd = scratch({ 'edges.txt': TRIANGLE });
    for (const name of ['edges.txt', 'absent.db']) {
      const { code, stderr } = await run(['serve', name, '--port', '0'], { cwd });
      expect([code, stderr]).toEqual([1, expect.stringContaining(name)]);
    }
    expect(readFileSync(join(cwd, 'edges.txt'), 'utf8')).toBe(TRIANGLE);
    expect(existsSync(join(cwd, 'absent.db'))).toBe(false);
  });

  // Only Linux answers on all of 127.0.0.0/8 without being set up for it.
  test.runIf(process.platform === 'linux')('asks for a token with --host', async () => {
    const cwd = await ingested(TRIANGLE);
    const { url, request } = await startServing([...SERVE, '--host', '127.0.0.2'], { cwd });
    expect(url).toMatch(/^http:\/\/127\.0\.0\.2:\d+\/\?token=\w{36}$/);
    expect((await request('/api/status')).status).toBe(401);
    expect((await request(`/api/status${new URL(url).search}`)).status).toBe(200);
  });
});

describe('ingest --serve', () => {
  test('answers exactly for some prefix of a growing input, and stays after its end', async () => {
    const pairs = randomPairs(60, 1500);
    const args = ['ingest', '-', '--serve', '0', '--emit-every', '100'];
    const { program, request, json, listen } = await startServing(args, { cwd: scratch() });
    const { reports } = await listen();

    const seen = new Set();
    for (let sent = 0; sent < pairs.length; sent += 150) {
      program.child.stdin.write(linesOf(pairs.slice(sent, sent + 150)));
      await eventually(async () =>
        expect((await json('/api/status')).records).toBeGreaterThan(sent),
      );
      const response = await request('/api/vertices');
      const records = Number(response.headers.get('X-Records'));
      expect(await response.json()).toEqual(new NaiveGraph(pairs.slice(0, records)).rows());
      seen.add(records);
    }
    expect(seen.size).toBeGreaterThan(1);

    program.child.stdin.end();
    await eventually(() => expect(reports.at(-1).final).toBe(true));
    await eventually(() => expect(program.rows.at(-1).final).toBe(true));
    expect(reports).toEqual(expect.arrayContaining(program.rows));
    expect(await json('/api/status')).toEqual(program.rows.at(-1));
    await expectCleanStop(program, 'SIGINT');
  });

  test('goes on reading while a heavy query runs, and stops in spite of it', async () => {
    const cwd = scratch({ 'edges.txt': linesOf(randomPairs(250, 50_000)) });
    const args = ['ingest', 'edges.txt', '--follow', '--serve', '0', '--query-timeout', '1h'];
    const { program, request, json, metric } = await startServing(args, { cwd });
    await eventually(async () => expect(await metric('records_total')).toBe(50_000));

    request('/api/cliques/maximal?count').catch(() => {});
    await eventually(async () => expect(await metric('queries_running')).toBe(1));
    appendFileSync(join(cwd, 'edges.txt'), TRIANGLE);
    await eventually(async () => expect((await json('/api/vertices/c')).triangles).toBe(1));
    expect(await metric('queries_running')).toBe(1);
    await expectCleanStop(program, 'SIGTERM');
  });
});

test('a port in use is one clear message', async () => {
  const { port } = new URL((await serve(liveGraph())).url);
  const cwd = await ingested(TRIANGLE);
  for (const args of [
    ['serve', 'edges.txt.db', '--port', port],
    ['ingest', 'edges.txt', '--serve', port],
  ]) {
    const { code, stdout, stderr } = await run(args, { cwd });
    expect([code, stdout]).toEqual([1, '']);
    expect(stderr).toContain(`port ${port}: the port is already in use`);
    expect(stderr).not.toMatch(/^\s+at /m);
  }
});
