// Where events are written, and what a checkpoint keeps of that.
import { readSync } from 'node:fs';
import { StreamError } from '../errors.js';
import { Fingerprint } from '../input/bytes/fingerprint.js';
import type { EventBlock } from './block.js';
import type { FileEnd } from './mark.js';

export interface Outlet {
  /** A file has the rows when this returns. A stream gives a promise, to be awaited before more. */
  write(blocks: readonly EventBlock[]): Promise<void> | void;
  /** Makes the rows so far durable, and says where they end. A stream cannot. */
  mark(): FileEnd | undefined;
  close(): void;
}

/** An events file is not as its checkpoint left it. The message says how. */
export class Mismatch extends StreamError {}

export function readBytes(descriptor: number, position: number, length: number): Buffer {
  const bytes = Buffer.alloc(length);
  return bytes.subarray(0, readSync(descriptor, bytes, { position }));
}

/** Of a file's first `length` bytes. */
export function endOf(descriptor: number, length: number): FileEnd {
  const read = (position: number, count: number): Buffer => readBytes(descriptor, position, count);
  const { head, tail } = Fingerprint.of({ read }, length).mark;
  return { length, digest: head + tail };
}
