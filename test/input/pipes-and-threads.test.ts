import { execFileSync } from 'node:child_process';
import {
  appendFileSync,
  closeSync,
  existsSync,
  openSync,
  readdirSync,
  readlinkSync,
  writeSync,
} from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../src/errors.js';
import { readInWorker } from '../../src/input/thread.js';
import { readRecords } from '../../src/input/index.js';
import { ReadContext } from '../../src/input/context.js';
import { scratch } from '../support/program.js';
import { attempt, fileOf, follow } from './support.js';

describe.skipIf(process.platform !== 'linux')('a pipe', () => {
  function piped(options = {}) {
    const path = join(scratch(), 'pipe');
    execFileSync('mkfifo', [path]);
    const writer = openSync(path, 'r+');
    const run = follow(path, { follow: false, ...options });
    return { run, send: (text) => writeSync(writer, text), close: () => closeSync(writer) };
  }

  test('gives each line as it comes, and its last one for good', async () => {
    const { run, send, close } = piped();
    send('alice bob\nbob ca');
    await run.settle(1);
    send('rol');
    close();
    await run.until(() => run.pairs.length === 2);
    expect(run.edges).toBe('alice-bob bob-carol');
    expect(run.chunks.some((chunk) => chunk.provisional)).toBe(false);
  });

  test('ends on abort while its writer is still there, without a part of a line', async () => {
    const { run, send, close } = piped();
    send('1 2\n3 4');
    await run.settle(1);
    expect(await run.stop()).toMatchObject({ edges: '1-2', error: undefined });
    close();
  });

  test('on abort gives the lines that were still waiting for their layout', async () => {
    const { run, send, close } = piped();
    send('ash elm\nfir o');
    await run.settle(0);

    expect((await run.stop()).edges).toBe('ash-elm');
    close();
  });

  test('of zeros is refused, as it may never end', async () => {
    expect((await attempt('/dev/zero')).error.message).toMatch(/binary data/);
  });

  test('waits past a lone title for the header', async () => {
    const { run, send, close } = piped();
    send('Routes\n');
    await new Promise((resolve) => setTimeout(resolve, 400));
    send('dst,src\n2,1\n');
    await run.settle(1);
    expect(run.edges).toBe('1-2');
    close();
  });

  test('stops if later lines show that the first were misread', async () => {
    const { run, send, close } = piped();
    send('3 2\n');
    await run.settle(1);
    send('2 3\n1\n1\n');
    await expect(run.settle(2)).rejects.toThrow(/Later lines say otherwise: METIS.*--input-format/);
    close();
  });
});

describe('a large input', () => {
  const LINES = 180_000;
  const large = () => fileOf(`1 b ${'x'.repeat(95)}\n`.repeat(LINES));
  const countOf = ({ chunks }) => chunks.reduce((sum, chunk) => sum + chunk.count, 0);

  test('gives the same from a worker thread, with its notices and its error', async () => {
    const file = large();
    appendFileSync(file, 'oops\n');
    const progress = [];
    const threaded = await attempt(file, { onProgress: (now) => progress.push(now) });
    const alone = await attempt(file, { threads: 1 });
    expect(countOf(threaded)).toBe(LINES);
    expect(threaded.error).toBeInstanceOf(InputError);
    expect(threaded.error).toMatchObject({ file, line: LINES + 1, message: alone.error.message });
    expect([threaded.position, threaded.notices]).toEqual([alone.position, alone.notices]);
    expect(progress.at(-1)).toEqual({ bytesRead: 100 * LINES + 5, bytesTotal: 100 * LINES + 5 });
  });

  test.skipIf(!existsSync('/proc/self/fd')).each([1, 2])(
    'ends on abort and frees its file, on %i threads',
    async (threads) => {
      const file = large();
      const isOpen = () =>
        readdirSync('/proc/self/fd').some(
          (fd) => existsSync(`/proc/self/fd/${fd}`) && readlinkSync(`/proc/self/fd/${fd}`) === file,
        );
      const controller = new AbortController();
      const chunks = readRecords([file], { threads, follow: true, signal: controller.signal });
      await chunks.next();
      expect(isOpen()).toBe(true);
      controller.abort();
      expect((await chunks.next()).done).toBe(true);
      expect(isOpen()).toBe(false);
    },
  );

  test('a worker that is stuck in a risky decoder is stopped, and its file named', async () => {
    const code = `require('node:worker_threads').parentPort.postMessage({ risk: { name: 'a', milliseconds: 50 } });
      for (;;);`;
    const pieces = readInWorker(
      [],
      new ReadContext({}, undefined, () => {}),
      fileOf(code, 'worker.cjs'),
    );
    await expect(pieces.next()).rejects.toThrow(/^a: the file is damaged.*does not end/);
  });

  test.each(['process.exit(0)', 'throw new Error("boom")'])(
    'a worker that does %s is an error',
    async (code) => {
      const pieces = readInWorker(
        [],
        new ReadContext({}, undefined, () => {}),
        fileOf(code, 'worker.cjs'),
      );
      await expect(pieces.next()).rejects.toThrow(/thread that reads the input has died/);
    },
  );
});
