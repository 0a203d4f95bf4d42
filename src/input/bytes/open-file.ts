// A regular file, read by position. Reads are synchronous: they are short, and mostly from cache.
import { type BigIntStats, fstatSync, readSync } from 'node:fs';
import { setImmediate } from 'node:timers/promises';
import { type Opened, openKeepingLocks } from '../../locked-files.js';
import { FileChanged, Stopped } from '../faults.js';
import type { FileMark } from '../position.js';
import { BLOCK_BYTES, type ByteStream, NO_BYTES } from './byte-stream.js';
import { Fingerprint, isSameMark } from './fingerprint.js';
import type { Mark } from './identity.js';

/** Says that the marked content is in this file. */
export const placed = (mark: Mark, { ino, mtimeMs }: BigIntStats): FileMark => ({
  ...mark,
  inode: String(ino),
  modified: Number(mtimeMs),
});

export class OpenFile {
  private readonly opened: Opened;
  readonly inode: string;

  constructor(readonly path: string) {
    this.opened = openKeepingLocks(path);
    this.inode = String(this.stat().ino);
  }

  stat(): BigIntStats {
    return fstatSync(this.opened.descriptor, { bigint: true });
  }

  get size(): number {
    return Number(this.stat().size);
  }

  /** Fewer bytes than asked for means that the file ends there. */
  read(position: number, length: number, into: Buffer = Buffer.allocUnsafe(length)): Buffer {
    let filled = 0;
    while (filled < length) {
      const count = readSync(
        this.opened.descriptor,
        into,
        filled,
        length - filled,
        position + filled,
      );
      if (count === 0) break;
      filled += count;
    }
    return into.subarray(0, filled);
  }

  /** Of the first bytes as they lie on disk. */
  markOf(length = this.size): Mark {
    return Fingerprint.of(this, length).mark;
  }

  holds(mark: Mark): boolean {
    return this.size >= mark.length && isSameMark(this.markOf(mark.length), mark);
  }

  /**
   * The bytes after those of `seen`, which grows with them. At the end of the file the stream goes
   * idle for as long as `waits` says so. Throws FileChanged rather than join two contents.
   */
  async *bytes(
    seen: Fingerprint,
    signal?: AbortSignal,
    waits = () => false,
    blockBytes = BLOCK_BYTES,
  ): ByteStream {
    const block = Buffer.allocUnsafe(blockBytes);
    let checked: bigint | undefined;
    for (let isLastLook = false; ;) {
      if (signal?.aborted) throw new Stopped();
      const { ctimeNs, size } = this.stat();
      const isUntouched = ctimeNs === checked && Number(size) === seen.length;
      const bytes = isUntouched ? NO_BYTES : this.read(seen.length, block.length, block);
      // Checked after the read, so that a rewrite just ahead of it cannot slip through.
      if (!isUntouched && !seen.isIn(this)) throw new FileChanged();
      checked = ctimeNs;
      if (bytes.length > 0) {
        seen.extend(bytes);
        yield bytes;
        // Lets signals and timers in.
        await setImmediate();
      } else if (isLastLook) return;
      else if (waits()) yield NO_BYTES;
      else isLastLook = true;
    }
  }

  close(): void {
    this.opened.close();
  }
}

export function withFile<T>(path: string, use: (file: OpenFile) => T): T {
  const file = new OpenFile(path);
  try {
    return use(file);
  } finally {
    file.close();
  }
}
