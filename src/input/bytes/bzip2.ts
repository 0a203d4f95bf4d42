import { createRequire } from 'node:module';
import { brokenArchive } from '../faults.js';
import { ByteQueue, type ByteStream } from './byte-stream.js';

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
export async function* bunzip2(packed: ByteStream): ByteStream {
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
      throw brokenArchive('bzip2', false);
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
  if (checksum !== null || queue.length > 0) throw brokenArchive('bzip2', true);
}
