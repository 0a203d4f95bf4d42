// fzstd decodes the blocks. The frames are walked here, to give it one block at a time, to bound
// its window, and to verify the checksums that it passes over. The layout is that of RFC 8878.
import { Decompress } from 'fzstd';
import { Refusal, brokenArchive } from '../faults.js';
import { MAX_ZSTD_WINDOW_BYTES } from '../limits.js';
import { ByteQueue, type ByteStream } from './byte-stream.js';
import { Xxh64 } from './xxh64.js';

const FRAME_MAGIC = 0xfd2fb528;
const SKIPPABLE_MAGIC = 0x184d2a50;
const REPEATED_BYTE_BLOCK = 1;

class Frame {
  readonly headerBytes: number;
  readonly checksum: Xxh64 | undefined;
  private readonly blocks: Uint8Array[] = [];
  private readonly stream = new Decompress((block) => this.blocks.push(block));

  constructor(private readonly descriptor: number) {
    this.headerBytes = this.sizeAt + this.sizeBytes;
    this.checksum = descriptor & 4 ? new Xxh64() : undefined;
  }

  private get isOneSegment(): boolean {
    return (this.descriptor & 0x20) !== 0;
  }

  private get sizeAt(): number {
    return (this.isOneSegment ? 5 : 6) + [0, 1, 2, 4][this.descriptor & 3];
  }

  private get sizeBytes(): number {
    return [Number(this.isOneSegment), 2, 4, 8][this.descriptor >> 6];
  }

  windowBytes(header: Buffer): number {
    if (!this.isOneSegment) return 2 ** (10 + (header[5] >> 3)) * (1 + (header[5] & 7) / 8);
    return header.subarray(this.sizeAt).reduceRight((size, byte) => size * 256 + byte, 0);
  }

  /** The last block comes with the frame's checksum after it. */
  decode(bytes: Buffer, isLast: boolean): Buffer {
    try {
      this.stream.push(new Uint8Array(bytes), isLast);
    } catch (error) {
      throw brokenArchive('zstd', false, error);
    }
    const output = Buffer.concat(this.blocks.splice(0));
    this.checksum?.update(output);
    if (isLast && this.checksum && this.checksum.low32() !== bytes.readUInt32LE(bytes.length - 4)) {
      throw brokenArchive('zstd', false, 'wrong checksum');
    }
    return output;
  }
}

export async function* unzstd(packed: ByteStream): ByteStream {
  const queue = new ByteQueue();
  let frame: Frame | undefined;
  let toSkip = 0;

  /** Takes a frame's header if it has all arrived. Returns whether anything was taken. */
  function openFrame(): boolean {
    toSkip -= queue.shift(Math.min(toSkip, queue.length)).length;
    const { bytes } = queue;
    if (bytes.length < 8) return false;
    if (bytes.readUInt32LE(0) >>> 4 === SKIPPABLE_MAGIC >>> 4) {
      toSkip = 8 + bytes.readUInt32LE(4);
      return true;
    }
    if (bytes.readUInt32LE(0) !== FRAME_MAGIC) throw brokenArchive('zstd', false);
    const next = new Frame(bytes[4]);
    if (bytes.length < next.headerBytes) return false;
    const header = queue.shift(next.headerBytes);
    if (next.windowBytes(header) > MAX_ZSTD_WINDOW_BYTES) {
      throw new Refusal(
        'the zstd window is over 128 MiB; pipe the file through zstd -dc --long=31',
      );
    }
    (frame = next).decode(header, false);
    return true;
  }

  for await (const bytes of packed) {
    queue.push(bytes);
    while (frame ? queue.length >= 3 : openFrame()) {
      if (!frame || queue.length < 3) continue;
      const header = queue.bytes.readUIntLE(0, 3);
      const isLast = (header & 1) === 1;
      const contentBytes = ((header >> 1) & 3) === REPEATED_BYTE_BLOCK ? 1 : header >> 3;
      const length = 3 + contentBytes + (isLast && frame.checksum ? 4 : 0);
      if (queue.length < length) break;
      const output = frame.decode(queue.shift(length), isLast);
      if (isLast) frame = undefined;
      if (output.length > 0) yield output;
    }
    if (bytes.length === 0) yield bytes;
  }
  if (frame || toSkip > 0 || queue.length > 0) throw brokenArchive('zstd', true);
}
