// Formats in which line k is about vertex k, so that a line which is skipped still counts.
import type { BadLine } from '../faults.js';
import type { Layout } from '../layout.js';
import { MAX_NEIGHBOR_LINE_BYTES } from '../limits.js';
import type { SourcePosition } from '../position.js';
import { LineDecoder } from './line-decoder.js';

export abstract class RowDecoder extends LineDecoder {
  override readonly maxLineBytes = MAX_NEIGHBOR_LINE_BYTES;
  /** The rows read so far. */
  protected row: number;

  constructor(layout: Layout, from: SourcePosition) {
    super(layout);
    this.row = from.row ?? 0;
  }

  override state(): Pick<SourcePosition, 'row'> {
    return { row: this.row };
  }

  override reject(bad: BadLine): boolean {
    const isSkipped = super.reject(bad);
    if (isSkipped) this.row++;
    return isSkipped;
  }

  protected scan(): void {}
}
