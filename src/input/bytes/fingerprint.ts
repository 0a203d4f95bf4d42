// Content is known by the first and the last of the bytes that were read of it.
import { type Hash, createHash } from 'node:crypto';
import { NO_BYTES } from './byte-stream.js';
import type { Mark } from './identity.js';

export const isSameMark = (one: Mark, other: Mark): boolean =>
  one.length === other.length &&
  one.head === other.head &&
  one.tail === other.tail &&
  (!one.digest || !other.digest || one.digest === other.digest);

/** False only if neither content can be the beginning of the other. It needs no file. */
export const mayBeginAlike = ({ start: one = '' }: Mark, { start: other = '' }: Mark): boolean =>
  one.length < other.length ? other.startsWith(one) : one.startsWith(other);

// These sizes and the hashes are part of the checkpoint format.
const HEAD_BYTES = 64 << 10;
const TAIL_BYTES = 16 << 10;
const hashOf = (bytes: Buffer): string =>
  createHash('sha256').update(bytes).digest('hex').slice(0, 16);

const START_BYTES = 4 << 10;

/** Eight bits of an FNV-1a hash after 4 bytes, and again whenever there are a quarter more. */
function startOf(head: Buffer): string {
  const steps: number[] = [];
  let hash = 0x811c9dc5;
  for (let at = 0, next = 4; at < Math.min(head.length, START_BYTES);) {
    hash = Math.imul(hash ^ head[at++], 0x01000193);
    if (at < next) continue;
    steps.push(hash ^ (hash >>> 8) ^ (hash >>> 16) ^ (hash >>> 24));
    next += next >> 2;
  }
  return Buffer.from(steps).toString('hex');
}

interface Readable {
  read(position: number, length: number): Buffer;
}

export class Fingerprint {
  private ofHead: Pick<Mark, 'head' | 'start'> | undefined;
  private digest: Hash | undefined;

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

  /** One that takes in every byte. SHA-1 is quick everywhere, and nobody forges damage. */
  static thorough(): Fingerprint {
    const print = new Fingerprint();
    print.digest = createHash('sha1');
    return print;
  }

  copy(): Fingerprint {
    return new Fingerprint(this.length, this.head, this.tail);
  }

  extend(bytes: Buffer): void {
    if (this.length < HEAD_BYTES) {
      this.head = Buffer.concat([this.head, bytes.subarray(0, HEAD_BYTES - this.length)]);
      this.ofHead = undefined;
    }
    this.tail = Buffer.concat([this.tail, bytes.subarray(-TAIL_BYTES)]).subarray(-TAIL_BYTES);
    this.digest?.update(bytes);
    this.length += bytes.length;
  }

  isIn(file: Readable): boolean {
    const { head, tail } = Fingerprint.of(file, this.length);
    return head.equals(this.head) && tail.equals(this.tail);
  }

  get mark(): Mark {
    this.ofHead ??= { head: hashOf(this.head), start: startOf(this.head) };
    const digest = this.digest?.copy().digest('hex').slice(0, 16);
    return { length: this.length, ...this.ofHead, tail: hashOf(this.tail), digest };
  }

  /** Whether these first bytes already show that the content is not the marked one. */
  rulesOut(mark: Mark): boolean {
    const hasHead = this.length >= HEAD_BYTES && mark.length >= HEAD_BYTES;
    return hasHead && (this.ofHead ?? this.mark).head !== mark.head;
  }
}
