// Every thread is started here, as V8 aborts the process if one does not fit under `ulimit -v`.
import { Worker, isMainThread } from 'node:worker_threads';
import {
  addressRoom,
  isAddressSpaceLimited,
  outOfAddresses,
} from '../graph/memory/address-space.js';

/** Room for a thread's compiled code. The default is 512 MiB, and ours need a few. */
const CODE_MEBIBYTES = 32;

/** That, its stack, its heap and its pool for malloc. */
const THREAD_BYTES = 192 * 2 ** 20;

/** A thread that only makes things faster must leave most of the room to the graph. */
const SPARE_THREAD_BYTES = 3 * THREAD_BYTES;

/** Started, but not yet showing in the process's size. */
let starting = 0;

/** How many more threads are worth their room. Workers cannot see each other's plans, so get none. */
export function spareThreads(): number {
  if (!isAddressSpaceLimited()) return Infinity;
  const room = isMainThread ? addressRoom() - starting * THREAD_BYTES : 0;
  return Math.max(0, Math.floor(room / SPARE_THREAD_BYTES));
}

export function requireRoomForThread(): void {
  if (addressRoom() < (starting + 1) * THREAD_BYTES) throw outOfAddresses('room for a thread');
}

export function startWorker(file: string, workerData?: unknown): Worker {
  // The host's own flags, such as --input-type, may not suit a worker.
  const options = { workerData, execArgv: [] };
  if (!isAddressSpaceLimited()) return new Worker(file, options);
  requireRoomForThread();
  const resourceLimits = { codeRangeSizeMb: CODE_MEBIBYTES };
  const worker = new Worker(file, { ...options, resourceLimits });
  starting++;
  const arrived = (): void => {
    starting--;
    worker.off('online', arrived).off('exit', arrived);
  };
  return worker.on('online', arrived).on('exit', arrived);
}
