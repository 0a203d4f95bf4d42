import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { threadId } from 'node:worker_threads';
import { build } from 'esbuild';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { LimitError, UsageError } from '../../src/errors.js';
import { shared } from '../../src/graph/memory/shared-memory.js';
import { planAndRunTasks, runTasks } from '../../src/parallel/tasks.js';
import { toyKernel } from './toy-kernel.js';

const folder = mkdtempSync(join(tmpdir(), 'edgestream-'));
vi.mock('../../src/built-file.js', () => ({ builtFile: () => join(folder, 'toy.mjs') }));

beforeAll(() =>
  build({
    stdin: {
      contents: `import { serveTasks } from '../../src/parallel/serve-tasks.js';
        import { toyKernel } from './toy-kernel.js';
        serveTasks(toyKernel);`,
      resolveDir: import.meta.dirname,
    },
    bundle: true,
    platform: 'node',
    format: 'esm',
    outfile: join(folder, 'toy.mjs'),
  }),
);
afterAll(() => rmSync(folder, { recursive: true }));

async function collect(pieces) {
  const all = [];
  for await (const piece of pieces) all.push(piece);
  return all;
}

const labels = (pieces) => pieces.map(([task, i]) => task * 5 + i);
const upTo = (count) => [...Array(count).keys()];

test.each([1, 3])('gives pieces in task order on %i workers', async (threads) => {
  const onProgress = vi.fn();
  const options = { threads, lookAhead: 2, onProgress };
  const pieces = await collect(runTasks(toyKernel, { pieces: 5 }, 40, options));
  expect(labels(pieces)).toEqual(upTo(200));
  expect(pieces.some(([, , thread]) => thread === threadId)).toBe(false);
  expect(onProgress).toHaveBeenLastCalledWith(40, 40);
});

test.each([true, false])('shares work with the calling thread (ordered: %s)', async (ordered) => {
  const data = { pieces: 5, waitForWorker: shared(Int32Array, 1) };
  const kernel = { ...toyKernel, pausesOften: true };
  const pieces = await collect(runTasks(kernel, data, 40, { threads: 2, ordered, lookAhead: 3 }));
  expect(ordered ? labels(pieces) : labels(pieces).sort((a, b) => a - b)).toEqual(upTo(200));
  expect(new Set(pieces.map(([, , thread]) => thread)).size).toBe(2);
});

test('runs a small job on the calling thread, and an empty one nowhere', async () => {
  expect(await collect(runTasks(toyKernel, {}, 2, { small: true }))).toEqual([
    [0, 0, threadId],
    [1, 0, threadId],
  ]);
  expect(await collect(runTasks(toyKernel, {}, 0))).toEqual([]);
});

test('makes no more than the look-ahead while the consumer waits', async () => {
  const made = shared(Int32Array, 1);
  const pieces = runTasks(toyKernel, { pieces: Infinity, made }, 9, { threads: 2, lookAhead: 4 });
  await pieces.next();
  await setTimeout(150);
  expect(made[0]).toBeLessThanOrEqual(1 + 2 * 4);
  await pieces.return();
});

test('an abort stops a task that never ends', async () => {
  const controller = new AbortController();
  const onProgress = (done) => done === 3 && setTimeout(20).then(() => controller.abort('enough'));
  const options = { threads: 2, signal: controller.signal, onProgress };
  await expect(collect(runTasks(toyKernel, { fault: 'spin' }, 9, options))).rejects.toBe('enough');
});

test.each([
  ['throw', 'a worker thread failed: broken'],
  ['exit', 'exited with code 7'],
  ['limit', LimitError],
])('a worker that dies (%s) is an error', async (fault, error) => {
  await expect(collect(runTasks(toyKernel, { fault }, 9, { threads: 2 }))).rejects.toThrow(error);
});

test('workers can start while the job is planned, and a failed plan is the error', async () => {
  const options = { threads: 2, isLong: true };
  const plan = () => setTimeout(30, { data: { pieces: 5 }, taskCount: 8 });
  expect(labels(await collect(planAndRunTasks(toyKernel, plan, options)))).toEqual(upTo(40));
  const failing = planAndRunTasks(toyKernel, () => Promise.reject('no plan'), options);
  await expect(collect(failing)).rejects.toBe('no plan');
});

test('refuses a thread count that makes no sense', async () => {
  await expect(collect(runTasks(toyKernel, {}, 1, { threads: 0 }))).rejects.toThrow(UsageError);
});
