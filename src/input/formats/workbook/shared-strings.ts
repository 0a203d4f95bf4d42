// A workbook's table of strings, which cells refer to by number. It is kept outside the heap.
import { ByteQueue } from '../../bytes/byte-stream.js';
import { Refusal } from '../../faults.js';
import { MAX_SHARED_STRINGS, MAX_SHARED_STRING_BYTES } from '../../limits.js';
import type { XmlHandler } from '../documents/xml.js';
import { CellText } from './cell-values.js';

export class SharedStrings implements XmlHandler {
  private readonly cell = new CellText();
  private readonly queue = new ByteQueue();
  private bytes: Buffer | undefined;
  private readonly offsets = [0];

  open(name: string): void {
    this.cell.open(name);
  }

  text(text: string): void {
    this.cell.text(text);
  }

  close(name: string): void {
    this.cell.close(name);
    if (name !== 'si') return;
    const bytes = Buffer.from(this.cell.take());
    const length = this.queue.length + bytes.length;
    if (this.offsets.length > MAX_SHARED_STRINGS || length > MAX_SHARED_STRING_BYTES) {
      throw new Refusal(
        `the workbook has more text than the limit of ${MAX_SHARED_STRINGS} strings or ` +
          `${MAX_SHARED_STRING_BYTES >> 30} GiB; save the sheet as CSV`,
      );
    }
    this.queue.push(bytes);
    this.offsets.push(length);
  }

  /** Only once all have been read. */
  at(index: number): string | undefined {
    const [start, end] = [this.offsets[index], this.offsets[index + 1]];
    if (start === undefined || end === undefined) return undefined;
    return (this.bytes ??= this.queue.bytes).toString('utf8', start, end);
  }
}
