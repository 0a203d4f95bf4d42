import { closeSync, fsyncSync, openSync } from 'node:fs';

export function syncToDisk(path: string, flags = 'r+'): void {
  const descriptor = openSync(path, flags);
  try {
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/** Makes the names in it durable. Windows cannot open a folder, and has no need to. */
export function syncFolder(path: string): void {
  if (process.platform !== 'win32') syncToDisk(path, 'r');
}
