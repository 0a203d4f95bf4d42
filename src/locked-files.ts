// Closing any descriptor of a file drops all of a process's POSIX locks on it, SQLite's included.
// So a file that is locked here keeps one descriptor, which every reader in the process borrows,
// on whatever thread and under whatever name. Borrowers must read by position.
import { closeSync, fstatSync, openSync, statSync } from 'node:fs';
import { getEnvironmentData, setEnvironmentData } from 'node:worker_threads';

/** A checkpoint that is being written takes four. Files beyond these go unprotected. */
const MAX_FILES = 1024;
const FREE = -1;
const KEY = 'edgestream locked files';

const descriptors =
  (getEnvironmentData(KEY) as Int32Array | undefined) ??
  new Int32Array(new SharedArrayBuffer(4 * MAX_FILES)).fill(FREE);
setEnvironmentData(KEY, descriptors);

export interface Opened {
  readonly descriptor: number;
  close(): void;
}

/** Whether `path` leads to the file that is open as `descriptor`. */
export function isAt(path: string, descriptor: number): boolean {
  try {
    const [named, open] = [
      statSync(path, { bigint: true }),
      fstatSync(descriptor, { bigint: true }),
    ];
    return named.ino === open.ino && named.dev === open.dev;
  } catch {
    return false;
  }
}

/** Opens a file for reading, such that closing it drops no lock. */
export function openKeepingLocks(path: string): Opened {
  const lent = descriptors.find((descriptor) => descriptor !== FREE && isAt(path, descriptor));
  if (lent !== undefined) return { descriptor: lent, close() {} };
  const descriptor = openSync(path, 'r');
  return { descriptor, close: () => closeSync(descriptor) };
}

/** Lends a file out from now on. Close the result only once the file is unlocked. */
export function protectLocks(path: string): Opened {
  const { descriptor, close } = openKeepingLocks(path);
  const slot = descriptors.findIndex(
    (_, i) => Atomics.compareExchange(descriptors, i, FREE, descriptor) === FREE,
  );
  return {
    descriptor,
    close() {
      if (slot >= 0) Atomics.store(descriptors, slot, FREE);
      close();
    },
  };
}
