// What zip and tar have in common: a file whose members lie in ranges of it.
import { setImmediate } from 'node:timers/promises';
import { FileChanged, Refusal, Stopped } from '../faults.js';
import { MAX_ARCHIVE_MEMBERS } from '../limits.js';
import type { ByteStream } from './byte-stream.js';
import type { OpenFile } from './open-file.js';

export interface Member {
  /** Its path in the archive, with no leading `./` or `/`. */
  readonly name: string;
  /** As the archive states it. */
  readonly size: number;
  bytes(): ByteStream;
}

/** Small, since of most members only the start is wanted. */
const RANGE_BYTES = 128 << 10;

export class ArchiveFile {
  readonly size: number;
  /** By name. Of two with one name the later stands, as it does when the archive is unpacked. */
  readonly members = new Map<string, Member>();
  /** Where the last read ended. */
  position = 0;
  private entries = 0;

  constructor(
    readonly file: OpenFile,
    private readonly signal: AbortSignal | undefined,
  ) {
    this.size = file.size;
  }

  /** Counts an entry of any kind. Folders and links come without `bytes`. */
  addEntry(path: string, size: number, bytes?: () => ByteStream): void {
    if (++this.entries > MAX_ARCHIVE_MEMBERS) {
      throw new Refusal(
        `the archive has more than the limit of ${MAX_ARCHIVE_MEMBERS} members; unpack it first`,
      );
    }
    const name = path.replace(/^(\.?\/)+/, '');
    if (bytes) this.members.set(name, { name, size, bytes });
  }

  /** Each buffer is new, so it may be kept. The range must lie within `size`. */
  async *range(start: number, length: number): ByteStream {
    for (let at = start; at < start + length;) {
      if (this.signal?.aborted) throw new Stopped();
      const bytes = this.file.read(at, Math.min(RANGE_BYTES, start + length - at));
      if (bytes.length === 0) throw new FileChanged();
      this.position = at += bytes.length;
      yield bytes;
      // Lets signals and timers in.
      await setImmediate();
    }
  }
}

/** Whether an error is ours or the system's, and so says nothing of the archive's soundness. */
export const isOwnFault = (error: unknown): boolean =>
  error instanceof Refusal || error instanceof Stopped || 'syscall' in Object(error);
