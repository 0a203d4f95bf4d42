// A file is known by the first and the last of the bytes that were read from it.
import { createHash } from 'node:crypto';
import type { FileMark } from '../position.js';
import { NO_BYTES } from './byte-stream.js';

// These sizes and the hash are part of the checkpoint format.
const HEAD_BYTES = 64 << 10;
const TAIL_BYTES = 16 << 10;
const hashOf = (bytes: Buffer): string =>
  createHash('sha256').update(bytes).digest('hex').slice(0, 16);

interface Readable {
  read(position: number, length: number): Buffer;
}

export class Fingerprint {
  private headHash: string | undefined;

  constructor(
    public length = 0,
    private head = NO_BYTES,
    private tail = NO_BYTES,
  ) {}

  /** Of the first `length` bytes that are in the file now. */
  static of(file: Readable, length: number): Fingerprint {
    const tailBytes = Math.min(length, TAIL_BYTES);
    const head = file.read(0, Math.min(length, HEAD_BYTES));
    return new Fingerprint(length, head, file.read(length - tailBytes, tailBytes));
  }

  copy(): Fingerprint {
    return new Fingerprint(this.length, this.head, this.tail);
  }

  extend(bytes: Buffer): void {
    if (this.length < HEAD_BYTES) {
      this.head = Buffer.concat([this.head, bytes.subarray(0, HEAD_BYTES - this.length)]);
      this.headHash = undefined;
    }
    this.tail = Buffer.concat([this.tail, bytes.subarray(-TAIL_BYTES)]).subarray(-TAIL_BYTES);
    this.length += bytes.length;
  }

  isIn(file: Readable): boolean {
    const { head, tail } = Fingerprint.of(file, this.length);
    return head.equals(this.head) && tail.equals(this.tail);
  }

  hashes(): Pick<FileMark, 'length' | 'head' | 'tail'> {
    this.headHash ??= hashOf(this.head);
    return { length: this.length, head: this.headHash, tail: hashOf(this.tail) };
  }

  matches(mark: FileMark): boolean {
    const { length, head, tail } = this.hashes();
    return length === mark.length && head === mark.head && tail === mark.tail;
  }

  /** Whether these first bytes of a file already show that it is not the marked one. */
  rulesOut(mark: FileMark): boolean {
    return this.length >= HEAD_BYTES && this.hashes().head !== mark.head;
  }
}
