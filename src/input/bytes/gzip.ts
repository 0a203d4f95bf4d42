import { createGunzip } from 'node:zlib';
import { brokenArchive } from '../faults.js';
import { BLOCK_BYTES, type ByteStream } from './byte-stream.js';

export async function* gunzip(packed: ByteStream): ByteStream {
  const stream = createGunzip({ chunkSize: BLOCK_BYTES });
  let wake = (): void => {};
  for (const event of ['readable', 'end', 'error']) stream.on(event, () => wake());

  async function* drain(isDone: () => boolean): ByteStream {
    for (;;) {
      const bytes: Buffer | null = stream.read();
      const error: NodeJS.ErrnoException | null = stream.errored;
      if (bytes) yield bytes;
      else if (error) throw brokenArchive('gzip', error.code === 'Z_BUF_ERROR', error);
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
      if (unread.some(Boolean)) throw brokenArchive('gzip', false, 'other bytes follow its end');
    }
    stream.end();
    yield* drain(() => false);
  } finally {
    stream.destroy();
  }
}
