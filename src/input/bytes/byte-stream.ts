/**
 * Bytes on demand. A buffer is only good until the next is asked for. An empty one says that
 * nothing is at hand for now, and is repeated for as long as that lasts.
 */
export type ByteStream = AsyncGenerator<Buffer, void>;

export const NO_BYTES: Buffer = Buffer.alloc(0);

/** Large enough to make the cost of a chunk vanish, small enough to stay in the processor's cache. */
export const BLOCK_BYTES = 512 << 10;

/** How often a quiet input is looked at: well within the 250 ms promised, at no CPU to speak of. */
export const POLL_MS = 100;

/** Bytes that have been read but not yet decoded, in one buffer that is used over and over. */
export class ByteQueue {
  private buffer = NO_BYTES;
  private start = 0;
  private end = 0;

  get bytes(): Buffer {
    return this.buffer.subarray(this.start, this.end);
  }

  get length(): number {
    return this.end - this.start;
  }

  push(bytes: Buffer): void {
    if (this.end + bytes.length > this.buffer.length) {
      const { length } = this;
      const needed = 2 * length + bytes.length;
      const target = needed > this.buffer.length ? Buffer.allocUnsafe(2 * needed) : this.buffer;
      this.buffer.copy(target, 0, this.start, this.end);
      [this.buffer, this.start, this.end] = [target, 0, length];
    }
    this.end += bytes.copy(this.buffer, this.end);
  }

  shift(count: number): Buffer {
    return this.buffer.subarray(this.start, (this.start += count));
  }
}

export async function* skipBytes(stream: ByteStream, count: number): ByteStream {
  for await (const bytes of stream) {
    if (bytes.length === 0 || bytes.length > count) yield bytes.subarray(count);
    count = Math.max(0, count - bytes.length);
  }
}

/** The same bytes. `count` is told of each buffer's length before it is handed over. */
export async function* counted(stream: ByteStream, count: (length: number) => void): ByteStream {
  for await (const bytes of stream) {
    count(bytes.length);
    yield bytes;
  }
}

/** A copy of the first `length` bytes, or of all if there are fewer. It ends the stream. */
export async function headOf(stream: ByteStream, length: number): Promise<Buffer> {
  const queue = new ByteQueue();
  for await (const bytes of stream) {
    queue.push(bytes.subarray(0, length - queue.length));
    if (queue.length === length) break;
  }
  return queue.bytes;
}
