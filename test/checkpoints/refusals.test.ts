import { spawnSync } from 'node:child_process';
import { readFileSync, readdirSync, symlinkSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { describe, expect, it } from 'vitest';
import { readStatus } from '../../checkpoints/status.js';
import { verifyCheckpoint } from '../../checkpoints/verify.js';
import { CheckpointError, checkpoint, fromPairs } from '../../src/index.js';
import { loadGraph, openCheckpoint } from '../../src/index.js';
import { expectGraph, linesOf, naiveGraphOf, pairsOf } from '../support/feeds.js';
import { randomIntegers, skewedFeed } from '../support/feeds.js';
import { reportsOf } from '../support/pipeline.js';
import { PROGRAM, run, scratch, start, until } from '../support/program.js';

const records = skewedFeed(1, 5000, false);
const EDGES = { 'edges.txt': linesOf(records).join('') };

async function made(tamper?) {
  const cwd = scratch(EDGES);
  const path = join(cwd, 'graph.db');
  const store = openCheckpoint(path);
  await reportsOf(fromPairs(pairsOf(records)), store.graph, { save: checkpoint(store) });
  tamper?.(store.graph);
  await reportsOf(fromPairs([['x', '7']]), store.graph, { save: checkpoint(store) });
  store.close();
  return { cwd, path };
}

function execute(path, sql) {
  const database = new Sqlite(path);
  database.exec(sql);
  database.close();
}

async function expectRefusal(cwd, args, message) {
  const contents = () =>
    readdirSync(cwd).map((name) => [name, readFileSync(join(cwd, name), 'hex')]);
  const before = contents();
  const { code, stdout, stderr } = await run(args, { cwd });
  expect({ code, stdout }).toEqual({ code: 1, stdout: '' });
  expect(stderr).toMatch(/^stream: graph\.db: .*\n$/);
  expect(stderr).toMatch(message);
  expect(contents()).toEqual(before);
}

const INGEST = ['ingest', 'edges.txt', '--db', 'graph.db'];

describe('a file that cannot be trusted is refused by name and left untouched', () => {
  it.each([
    ['a changed segment', "UPDATE segments SET data = x'0000' WHERE kind = 'edges'", /checksum/],
    ['a missing segment', 'DELETE FROM segments WHERE number = 1', /damaged/],
    [
      'a segment of a kind that this graph does not have',
      "UPDATE segments SET kind = 'window' WHERE kind = 'edges'",
      /holds \d+ of its \d+ segments/,
    ],
    ['a changed state', "UPDATE state SET json = replace(json, '5001', '5002')", /checksum/],
    ['a changed history', 'DELETE FROM history', /checksum/],
    ['a missing table', 'DROP TABLE segments', /damaged/],
    ['a newer format', 'PRAGMA user_version = 4', /newer format 4/],
  ])('%s', async (_, sql, message) => {
    const { cwd, path } = await made();
    execute(path, sql);
    await expectRefusal(cwd, INGEST, message);
    expect(() => verifyCheckpoint(path)).toThrow(message);
  });

  it('a cut-off file, which --fresh may replace', async () => {
    const { cwd, path } = await made();
    truncateSync(path, 10_000);
    await expectRefusal(cwd, ['vertices', 'graph.db'], /damaged/);
    expect((await run([...INGEST, '--fresh'], { cwd })).rows[0].records).toBe(5000);
  });

  it('a foreign database, or a text file, even with --fresh', async () => {
    const cwd = scratch(EDGES);
    execute(join(cwd, 'graph.db'), 'CREATE TABLE accounts (name)');
    await expectRefusal(cwd, [...INGEST, '--fresh'], /another program/);
    await expectRefusal(cwd, ['status', 'graph.db'], /another program/);
    writeFileSync(join(cwd, 'graph.db'), 'my notes');
    await expectRefusal(cwd, [...INGEST, '--fresh'], /not a checkpoint/);
    await expectRefusal(cwd, ['verify', 'graph.db'], /not a checkpoint/);
  });

  it('a checkpoint of another window', async () => {
    const { cwd } = await made();
    await expectRefusal(cwd, [...INGEST, '--window', '30d'], /no --window.*--window 30d/);
  });

  it('any flipped byte gives the same graph or a CheckpointError', async () => {
    const { path } = await made();
    const bytes = readFileSync(path);
    const top = loadGraph(path).top(2000);
    const below = randomIntegers(9);
    let refused = 0;
    for (let round = 0; round < 60; round++) {
      const damaged = Buffer.from(bytes);
      damaged[below(bytes.length)] ^= 1 << below(8);
      writeFileSync(path, damaged);
      let graph;
      try {
        graph = loadGraph(path);
      } catch (error) {
        expect(error).toBeInstanceOf(CheckpointError);
        refused++;
      }
      if (graph) expect(graph.top(2000)).toEqual(top);
    }
    expect(refused).toBeGreaterThan(10);
  });

  it('verify recounts, so it finds a wrong count under a right checksum', async () => {
    const { cwd } = await made(({ counts, ids }) => {
      const vertex = ids.find('7');
      counts.restore(vertex, counts.degree(vertex), counts.triangles(vertex) + 3);
    });
    await expectRefusal(cwd, ['verify', 'graph.db'], /vertex "7" is stored with/);
  });
});

describe('one writer', () => {
  it('refuses a second under any name, serves readers, and is not blocked by a dead one', async () => {
    const cwd = scratch(EDGES);
    const writer = start([...INGEST, '--follow'], { cwd });
    await until(() => writer.rows.length > 0);
    symlinkSync('graph.db', join(cwd, 'link.db'));
    for (const args of [INGEST, ['ingest', 'edges.txt', '--db', 'link.db', '--fresh']]) {
      const second = await run(args, { cwd });
      expect(second.code).toBe(1);
      expect(second.stderr).toMatch(/another ingest is writing/);
    }
    expect((await run(['status', 'graph.db'], { cwd })).rows[0].records).toBe(5000);
    writer.child.kill('SIGKILL');
    await writer.ended;
    expect((await run(INGEST, { cwd })).rows).toMatchObject([{ records: 5000 }]);
    expect(readdirSync(cwd).sort()).toEqual(['edges.txt', 'graph.db', 'link.db']);
  });

  it('refuses a second in the same process', async () => {
    const { path } = await made();
    const store = openCheckpoint(path);
    expect(() => openCheckpoint(path)).toThrow(/another ingest/);
    store.close();
    openCheckpoint(path).close();
  });

  it('goes on while a reader holds an old checkpoint', async () => {
    const { cwd, path } = await made();
    const reader = new Sqlite(path, { readonly: true });
    reader.exec('BEGIN');
    const state = () => reader.prepare('SELECT json FROM state').pluck().get();
    const before = state();
    const { rows } = await run([...INGEST, '--checkpoint-every', '1000'], { cwd });
    expect(rows[0].records).toBe(10_001);
    expect(state()).toBe(before);
    reader.close();
  });
});

describe('a failed write', () => {
  it.skipIf(process.platform === 'win32')('leaves the last checkpoint whole', async () => {
    const many = skewedFeed(4, 60_000, false);
    const cwd = scratch({ 'edges.txt': linesOf(many).join('') });
    const path = join(cwd, 'graph.db');
    const command = [process.execPath, PROGRAM, ...INGEST, '--checkpoint-every', '5000'];
    const limited = ['-c', 'ulimit -f 300; exec "$@"', 'sh', ...command];
    const { status, stderr } = spawnSync('sh', limited, { cwd, encoding: 'utf8' });
    expect(status).toBe(1);
    expect(stderr).toMatch(/stream: graph\.db: cannot write the checkpoint .*\n$/);
    const saved = verifyCheckpoint(path).records;
    expect(saved).toBeGreaterThan(0);
    expect(saved).toBeLessThan(60_000);
    await run(INGEST, { cwd });
    expect(readStatus(path).report.records).toBe(60_000);
    expectGraph(loadGraph(path), naiveGraphOf(many));
  });

  it('is told of at once where the folder does not exist', async () => {
    const { code, stderr } = await run(['ingest', 'edges.txt', '--db', 'no/graph.db'], {
      cwd: scratch(EDGES),
    });
    expect(code).toBe(1);
    expect(stderr).toMatch(/no\/graph\.db: .*folder/);
  });
});
