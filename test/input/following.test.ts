// Each way a log changes under its reader, with real files.
import * as fs from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { positionAfter } from '../../src/input/placed-chunks.js';
import { scratch } from '../support/program.js';
import { fileOf, follow, read, stored } from './support.js';

const { appendFileSync: append, renameSync: rename, writeFileSync: write } = fs;

/** Longer than a tick of the file system's clock, by which generations are ordered. */
const tick = () => sleep(15);

async function followed(content, count, options = {}) {
  const log = fileOf(content, 'edges.log');
  const run = follow(log, options);
  await run.settle(count);
  return { log, run };
}

async function stopped(content, count, options = {}) {
  const { log, run } = await followed(content, count, options);
  await run.stop();
  await tick();
  return { log, from: run.position };
}

async function expectEdges(run, edges) {
  await run.settle(edges.split(' ').length);
  expect(run.edges).toBe(edges);
}

describe('while running', () => {
  test('appended lines come, a part of a line waits, and a pause is said once', async () => {
    const { log, run } = await followed('1 2\n12 3', 1);
    const { length } = run.chunks;
    await sleep(250);
    expect(run.chunks).toHaveLength(length);
    append(log, '4\n');
    await expectEdges(run, '1-2 12-34');
    expect((await run.stop()).error).toBeUndefined();
  });

  test('a file that does not exist is waited for, and its header may come in parts', async () => {
    const log = join(scratch(), 'edges.log');
    const run = follow(log);
    await run.settle(0);
    expect(run.said).toMatch(/waiting/);
    write(log, 'n,target,sou');
    await sleep(120);
    append(log, 'rce\n0,2,1\n');
    await expectEdges(run, '1-2');
  });

  test('a bad line is skipped and warned of, unless told to stop', async () => {
    const { log, run } = await followed('1 2\noops\n2 3\n', 2);
    expect([run.skipped, run.notices.at(-1)]).toEqual([
      1,
      expect.stringMatching(/line 2: skipped/),
    ]);
    await expect(follow(log, { onError: 'stop' }).settle(2)).rejects.toThrow(/line 2/);
  });

  test('a renamed file is drained first, with what its writer still adds', async () => {
    const { log, run } = await followed('src,dst\n1,2\n', 1);
    rename(log, `${log}.1`);
    write(log, '');
    await sleep(250);
    append(`${log}.1`, '2,3\n3,4');
    append(log, 'dst,src\n5,4\n');
    await expectEdges(run, '1-2 2-3 3-4 4-5');
    expect(run.said).toMatch(/rotated/);
  });

  test('several rotations between two looks lose nothing', async () => {
    const { log, run } = await followed('1 2\n', 1);
    const pause = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 15);
    for (const [generation, line] of [
      [3, '2 3\n'],
      [2, '3 4\n'],
      [1, '4 5\n'],
    ]) {
      rename(log, `${log}.${generation}`);
      pause();
      write(log, line);
    }
    await expectEdges(run, '1-2 2-3 3-4 4-5');
  });

  test('generations within one tick of the clock are all read, once', async () => {
    const { log, run } = await followed('0 1\n', 1);
    for (let generation = 1; generation <= 5; generation++) {
      rename(log, `${log}.${generation}`);
      write(log, `0 ${generation + 1}\n`);
    }
    await run.settle(6);
    expect(run.edges.split(' ').sort().join(' ')).toBe('0-1 0-2 0-3 0-4 0-5 0-6');
  });

  test('a longer copy put in its place is read on', async () => {
    const { log, run } = await followed('1 2\n2 3', 1);
    write(`${log}.new`, '1 2\n2 34\n');
    rename(`${log}.new`, log);
    await expectEdges(run, '1-2 2-34');
  });

  test('a deleted file is drained, and its successor read', async () => {
    const { log, run } = await followed('1 2\n', 1);
    append(log, '2 3\n');
    fs.rmSync(log);
    write(log, '3 4\n');
    await expectEdges(run, '1-2 2-3 3-4');
  });

  test.each([
    ['truncated', 'src,dst\n5,6\n', '5-6'],
    ['rewritten to the same length', 'src,dst\n5,6\n6,7\n', '5-6 6-7'],
    ['rewritten longer', 'src,dst\n5,6\n6,7\n7,8\n', '5-6 6-7 7-8'],
  ])('a file that is %s is read from the top', async (_, content, edges) => {
    const { log, run } = await followed('src,dst\n1,2\n2,3\n', 2);
    write(log, content);
    await expectEdges(run, `1-2 2-3 ${edges}`);
    expect(run.said).toMatch(/truncated or rewritten.*from the top/);
  });

  test('copytruncate: the copy is finished, the zeros passed over and the header kept', async () => {
    const filler = `#${'x'.repeat(999)}\n`.repeat(1500);
    const { log, run } = await followed(`n,src,dst\n0,1,2\n${filler}`, 1);
    const writer = fs.openSync(log, 'r+');
    let offset = fs.statSync(log).size;
    for (const [generation, vertex] of [
      [1, 2],
      [2, 4],
    ]) {
      offset += fs.writeSync(writer, `0,${vertex},${vertex + 1}\n`, offset);
      fs.copyFileSync(log, `${log}.${generation}`);
      fs.truncateSync(log);
      offset += fs.writeSync(writer, `0,${vertex + 1},${vertex + 2}\n`, offset);
      await run.settle(vertex + 1);
    }
    fs.closeSync(writer);
    expect([run.edges, run.skipped]).toEqual(['1-2 2-3 3-4 4-5 5-6', 0]);
  });

  test('copytruncate of a file that was empty at the last look', async () => {
    const { log, run } = await followed('', 0);
    await tick();
    append(log, '1 2\n');
    fs.copyFileSync(log, `${log}.1`);
    write(log, '2 3\n');
    await expectEdges(run, '1-2 2-3');
  });

  test('a copy alone is no rotation', async () => {
    const { log, run } = await followed('', 0);
    await tick();
    append(log, '1 2\n');
    fs.copyFileSync(log, `${log}.1`);
    append(log, '2 3\n');
    await expectEdges(run, '1-2 2-3');
  });

  test('a held-back line may be taken back by its writer', async () => {
    const { log, run } = await followed('1 2\n7 7', 1);
    fs.truncateSync(log, 4);
    append(log, '2 3\n');
    await expectEdges(run, '1-2 2-3');
  });

  test('a symbolic link may be pointed at the next file', async () => {
    const folder = scratch({ monday: '1 2\n', tuesday: '3 4\n' });
    const link = join(scratch(), 'current');
    fs.symlinkSync(join(folder, 'monday'), link);
    const run = follow(link);
    await run.settle(1);
    append(join(folder, 'monday'), '2 3\n');
    fs.rmSync(link);
    fs.symlinkSync(join(folder, 'tuesday'), link);
    await expectEdges(run, '1-2 2-3 3-4');
  });

  test('gzip may grow by members', async () => {
    const { log, run } = await followed(gzipSync('1 2\n'), 1);
    append(log, gzipSync('2 3\n'));
    await expectEdges(run, '1-2 2-3');
  });

  test('several files and a folder are all followed', async () => {
    const [log, folder] = [fileOf('1 2\n'), scratch({ 'part-0': '2 3\n' })];
    const run = follow([log, folder]);
    await run.settle(2);
    append(log, '3 4\n');
    await run.settle(3);
    rename(join(folder, 'part-0'), join(folder, 'part-1'));
    append(join(folder, 'part-1'), '4 5\n5');
    write(join(folder, 'part-2.gz'), gzipSync('6 7'));
    await expectEdges(run, '1-2 2-3 3-4 4-5 6-7');
    await run.stop();
    append(join(folder, 'part-1'), ' 6\n');
    await expectEdges(follow([log, folder], { from: run.position }), '5-6');
  });
});

describe('after a stop', () => {
  test('the renamed file is finished, then each later one, and no earlier one', async () => {
    const log = fileOf('8 9\n', 'edges.log');
    rename(log, `${log}.3`);
    await tick();
    write(log, '1 2\n');
    const from = (await read(log)).position;
    append(log, '2 3\n');
    rename(log, `${log}.2`);
    await tick();
    write(`${log}.1`, '3 4\n');
    write(`${log}.bak`, '7 7\n');
    write(log, '4 5\n');
    const run = follow(log, { from });
    await expectEdges(run, '2-3 3-4 4-5');
    expect(run.said).not.toMatch(/gap/);

    // A kill at any point on the way loses and doubles nothing.
    let done = 0;
    const resumes = run.chunks
      .filter(({ count }) => count > 0)
      .map((chunk) => {
        done += chunk.count;
        return [follow(log, { from: stored(positionAfter(chunk, chunk.count)) }), done];
      });
    append(log, '5 6\n');
    for (const [resumed, done] of resumes) {
      await expectEdges(resumed, ['2-3', '3-4', '4-5', '5-6'].slice(done).join(' '));
    }
  });

  test('the old file may have been compressed', async () => {
    const { log, from } = await stopped('1 2\n', 1);
    write(`${log}.1.gz`, gzipSync('1 2\n2 3\n'));
    fs.rmSync(log);
    write(log, '3 4\n');
    await expectEdges(follow(log, { from }), '2-3 3-4');
  });

  test('the old file may have any name, and lie beside the target of a link', async () => {
    const [log, link] = [fileOf('1 2\n', 'edges.log'), join(scratch(), 'link')];
    fs.symlinkSync(log, link);
    const from = (await read(link)).position;
    append(log, '2 3\n');
    rename(log, join(log, '..', 'archived'));
    write(log, '3 4\n');
    await expectEdges(follow(link, { from }), '2-3 3-4');
  });

  test('a gap is admitted, though the inode and the header are the same', async () => {
    const { log, from } = await stopped('src,dst\n1,2\n', 1);
    write(log, 'src,dst\n3,4\n4,5\n');
    write(join(log, '..', 'edges-other.log'), 'src,dst\n1,2\n8,9\n');
    const run = follow(log, { from });
    await expectEdges(run, '3-4 4-5');
    expect(run.said).toMatch(/may be a gap/);
  });

  test('a copy put in its place is the same file', async () => {
    const { log, from } = await stopped('1 2\n', 1);
    write(`${log}.new`, '1 2\n2 3\n');
    rename(`${log}.new`, log);
    await expectEdges(follow(log, { from }), '2-3');
  });

  test.each([
    ['renamed', rename],
    ['copied', fs.copyFileSync],
  ])('a file that was empty may have been filled and %s', async (_, rotate) => {
    const { log, from } = await stopped('', 0);
    append(log, '1 2\n');
    rotate(log, `${log}.1`);
    write(log, '2 3\n');
    await expectEdges(follow(log, { from }), '1-2 2-3');
  });

  test('a provisional line is finished in the renamed file, or else counts as it was', async () => {
    const log = fileOf('1 2\n2 3', 'edges.log');
    const from = (await read(log)).position;
    append(log, '4\n');
    rename(log, `${log}.1`);
    write(log, '5 6\n');
    await expectEdges(follow(log, { from }), '2-34 5-6');
    fs.rmSync(`${log}.1`);
    await expectEdges(follow(log, { from }), '2-3 5-6');
  });

  test('the operations column outlasts a rotation without its flag', async () => {
    const { log, from } = await stopped('+ 1 2\n', 1, { opColumn: 1 });
    rename(log, `${log}.1`);
    write(log, '- 1 2\n');
    const run = follow(log, { from });
    await run.settle(1);
    expect(run.records).toEqual([{ source: '1', target: '2', removal: true }]);
  });
});
