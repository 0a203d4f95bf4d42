import { totalmem } from 'node:os';
import { expect, it } from 'vitest';
import { shared } from '../../src/graph/memory/shared-memory.js';
import { mendLargeArrays } from '../../src/parallel/large-arrays.js';

// The array is never touched, but the system must be willing to promise it.
it.skipIf(totalmem() < 6 * 2 ** 30)('an array past 4 GiB crosses threads whole', () => {
  const lists = [shared(Int32Array, 2 ** 30 + 5), shared(Int32Array, 9).subarray(2)];
  const received = mendLargeArrays(structuredClone({ job: { lists, name: 'x' } }));
  expect(received.job.lists.map((list) => list.length)).toEqual([2 ** 30 + 5, 7]);
  expect(received.job.name).toBe('x');
});
