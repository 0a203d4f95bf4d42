// The guard against decompression bombs.
import { Refusal } from '../faults.js';
import { FREE_UNPACKED_BYTES, MAX_UNPACKED_RATIO } from '../limits.js';
import { type ByteStream, counted } from './byte-stream.js';

/** How much one input may unpack to, over all the layers that it has. */
export class Allowance {
  private spent = 0;

  /** The size of a pipe is what it has given so far. */
  constructor(private readonly packedBytes: () => number) {}

  /** Refuses at once what is known to be too much. */
  require(bytes: number): void {
    const limit = Math.max(FREE_UNPACKED_BYTES, MAX_UNPACKED_RATIO * this.packedBytes());
    if (this.spent + bytes <= limit) return;
    throw new Refusal(
      `it unpacks to over ${FREE_UNPACKED_BYTES >> 20} MiB and over ${MAX_UNPACKED_RATIO} times ` +
        'its size, which is the limit; if you trust it, unpack it first',
    );
  }

  spendOn(stream: ByteStream): ByteStream {
    return counted(stream, (length) => {
      this.spent += length;
      this.require(0);
    });
  }
}
