// Compression is told by content. Each decompressor is pulled, so its memory is bounded.
import { createRequire } from 'node:module';
import { messageOf } from '../../errors.js';
import { Refusal } from '../faults.js';
import { MAX_ZSTD_WINDOW_BYTES } from '../limits.js';
import type { SourcePosition } from '../records.js';
import { BLOCK_BYTES, ByteQueue, type ByteStream, NO_BYTES } from './byte-stream.js';

type Compression = NonNullable<SourcePosition['compression']>;

export const MAGIC_BYTES = 10;

export function compressionOf(head: Buffer): Compression | undefined {
  const hex = head.toString('hex', 0, MAGIC_BYTES);
  if (hex.startsWith('1f8b')) return 'gzip';
  if (/^425a683[1-9](314159265359|177245385090)/.test(hex)) return 'bzip2';
  return /^(28b52ffd|5.2a4d18)/.test(hex) ? 'zstd' : undefined;
}

function broken(kind: Compression, isCutOff: boolean, error?: unknown): Refusal {
  const fault = isCutOff ? 'is cut off' : `is damaged${error ? ` (${messageOf(error)})` : ''}`;
  return new Refusal(`the ${kind} data ${fault}; fetch or write the file again`);
}

async function* gunzip(packed: ByteStream): ByteStream {
  const { createGunzip } = await import('node:zlib');
  const stream = createGunzip({ chunkSize: BLOCK_BYTES });
  let wake = (): void => {};
  for (const event of ['readable', 'end', 'error']) stream.on(event, () => wake());

  async function* drain(isDone: () => boolean): ByteStream {
    for (;;) {
      const bytes: Buffer | null = stream.read();
      const error: NodeJS.ErrnoException | null = stream.errored;
      if (bytes) yield bytes;
      else if (error) throw broken('gzip', error.code === 'Z_BUF_ERROR', error);
      else if (isDone() || stream.readableEnded) return;
      else await new Promise<void>((resolve) => (wake = resolve));
    }
  }

  try {
    let length = 0;
    for await (const bytes of packed) {
      let isTaken = false;
      length += bytes.length;
      if (bytes.length === 0) yield bytes;
      else if (stream.bytesWritten === length - bytes.length) {
        stream.write(bytes, () => ((isTaken = true), wake()));
        yield* drain(() => isTaken);
      }
      // zlib stops without a word at a zero after a member. Padding is fine, but more data is not.
      const unread = bytes.subarray(Math.max(0, bytes.length - (length - stream.bytesWritten)));
      if (unread.some(Boolean)) throw broken('gzip', false, 'other bytes follow its end');
    }
    stream.end();
    yield* drain(() => false);
  } finally {
    stream.destroy();
  }
}

/** zstd can expand 32,768 times, so this much input gives at most 32 MiB at once. */
const ZSTD_STEP_BYTES = 1024;

function zstdWindowBytes(frame: Buffer): number {
  if (frame.length < MAGIC_BYTES || frame[0] !== 0x28) return 0;
  const isSingleSegment = frame[4] & 0x20;
  if (!isSingleSegment) return 2 ** (10 + (frame[5] >> 3)) * (1 + (frame[5] & 7) / 8);
  return frame[4] >> 6 >= 2 ? frame.readUInt32LE(5) : 0;
}

async function* unzstd(packed: ByteStream): ByteStream {
  const { Decompress, ZstdErrorCode } = await import('fzstd');
  const blocks: Uint8Array[] = [];
  const stream = new Decompress((block) => block.length > 0 && blocks.push(block));
  const push = (bytes: Uint8Array, isLast: boolean): Buffer[] => {
    try {
      stream.push(bytes, isLast);
    } catch (error) {
      const isCutOff = (error as { code?: number }).code === ZstdErrorCode.UnexpectedEOF;
      throw broken('zstd', isCutOff, error);
    }
    return blocks.length > 0 ? [Buffer.concat(blocks.splice(0))] : [];
  };
  let isFirst = true;
  for await (const bytes of packed) {
    if (isFirst && zstdWindowBytes(bytes) > MAX_ZSTD_WINDOW_BYTES) {
      throw new Refusal(
        'the zstd window is over 128 MiB; pipe the file through zstd -dc --long=31',
      );
    }
    isFirst = false;
    if (bytes.length === 0) yield bytes;
    const own = new Uint8Array(bytes);
    for (let at = 0; at < own.length; at += ZSTD_STEP_BYTES) {
      yield* push(own.subarray(at, at + ZSTD_STEP_BYTES), false);
    }
  }
  yield* push(new Uint8Array(0), true);
}

/** Gives the next `count` bits; null moves on to the next whole byte. */
type BitReader = (count: number | null) => number;

interface Bzip2 {
  header(bits: BitReader): number;
  /** Decodes one block. Returns the running checksum, or null at the end of a stream. */
  decompress(
    bits: BitReader,
    put: (byte: number) => void,
    scratch: Int32Array,
    size: number,
    checksum: number,
  ): number | null;
}

const BZIP2_BLOCK_BYTES = 900_000;
const OUT_OF_BITS = new RangeError('out of bits');

// The package's stream decodes all it is given at once, so its block decoder is driven from here.
async function* bunzip2(packed: ByteStream): ByteStream {
  const bzip2: Bzip2 = createRequire(import.meta.url)('unbzip2-stream/lib/bzip2.js');
  const scratch = new Int32Array(BZIP2_BLOCK_BYTES);
  const queue = new ByteQueue();
  let output = Buffer.allocUnsafe(2 * BZIP2_BLOCK_BYTES);
  let firstBit = 0;
  let checksum: number | null = null;

  /** The next block or stream header, or nothing if it has not all arrived. */
  function step(): Buffer | undefined {
    const { bytes } = queue;
    let bit = firstBit;
    let length = 0;
    const bits: BitReader = (count) => {
      let value = 0;
      if (count === null) bit = (bit + 7) & ~7;
      else if (bit + count > 8 * bytes.length) throw OUT_OF_BITS;
      for (; count; count--, bit++) value = (value << 1) | ((bytes[bit >> 3] >> (~bit & 7)) & 1);
      return value;
    };
    const put = (byte: number): void => {
      if (length === output.length) output = Buffer.concat([output], 2 * length);
      output[length++] = byte;
    };
    try {
      if (checksum !== null)
        checksum = bzip2.decompress(bits, put, scratch, scratch.length, checksum);
      else if (bzip2.header(bits)) checksum = 0;
    } catch (error) {
      if (error === OUT_OF_BITS && bytes.length < 4 * BZIP2_BLOCK_BYTES) return undefined;
      throw broken('bzip2', false);
    }
    queue.shift(bit >> 3);
    firstBit = bit & 7;
    return output.subarray(0, length);
  }

  function* decode(keep: number): Generator<Buffer> {
    for (let block; queue.length > keep && (block = step());) if (block.length > 0) yield block;
  }

  let isFresh = false;
  for await (const bytes of packed) {
    queue.push(bytes);
    // Trying a block that has not all arrived is wasted work, so it is only risked at a pause.
    if (bytes.length > 0) yield* decode(BZIP2_BLOCK_BYTES);
    else if (isFresh) yield* decode(0);
    if (bytes.length === 0) yield bytes;
    isFresh = bytes.length > 0;
  }
  yield* decode(0);
  if (checksum !== null || queue.length > 0) throw broken('bzip2', true);
}

const DECOMPRESSORS = { gzip: gunzip, bzip2: bunzip2, zstd: unzstd };

/** The stream's content, decompressed if it needs to be. `onKind` is told before the first byte. */
export async function* decompress(
  raw: ByteStream,
  onKind?: (kind: Compression) => void,
): ByteStream {
  try {
    let head = NO_BYTES;
    // No magic number starts with a whole line of text, so a slow feed is not kept waiting.
    while (head.length < MAGIC_BYTES && !head.includes('\n') && !head.includes('\r')) {
      const { done, value } = await raw.next();
      if (done) break;
      if (value.length === 0) yield value;
      head = Buffer.concat([head, value]);
    }
    const whole = (async function* (): ByteStream {
      if (head.length > 0) yield head;
      yield* raw;
    })();
    const kind = compressionOf(head);
    if (kind) onKind?.(kind);
    yield* kind ? DECOMPRESSORS[kind](whole) : whole;
  } finally {
    await raw.return();
  }
}
