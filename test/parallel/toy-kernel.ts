import { isMainThread, threadId } from 'node:worker_threads';
import { LimitError } from '../../src/errors.js';

const nap = (milliseconds) =>
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);

/** Task t gives `pieces` pieces `[t, i, thread]`, unless `fault` says how task 3 goes wrong. */
export const toyKernel = {
  worker: 'toy',
  open: ({ pieces = 1, made = undefined, fault = undefined, waitForWorker = undefined }) =>
    function* (task) {
      if (task === 3 && fault === 'throw') throw new Error('broken');
      if (task === 3 && fault === 'limit') throw new LimitError('too big');
      if (task === 3 && fault === 'exit') process.exit(7);
      while (task === 3 && fault === 'spin');
      if (waitForWorker && !isMainThread) Atomics.store(waitForWorker, 0, 1);
      while (waitForWorker && !Atomics.load(waitForWorker, 0)) yield void nap(1);
      for (let i = 0; i < pieces; i++) {
        if (made) Atomics.add(made, 0, 1);
        yield [task, i, threadId];
      }
    },
};
