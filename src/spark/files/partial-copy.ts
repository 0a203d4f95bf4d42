import { OpenFile } from '../../input/bytes/open-file.js';
import { type Span, covers } from './spans.js';

/** A local copy of some spans of a remote file. Its holes must never be read as zeros. */
export class PartialCopy extends OpenFile {
  /** What was asked for in vain. Some readers catch errors, so ask this and not them. */
  readonly missed: Span[] = [];
  private readonly fullSize = this.size;

  constructor(
    path: string,
    private readonly spans: readonly Span[],
  ) {
    super(path);
  }

  override read(position: number, length: number, into?: Buffer): Buffer {
    const span: Span = [position, Math.min(position + length, this.fullSize)];
    if (covers(this.spans, span)) return super.read(position, length, into);
    this.missed.push(span);
    throw new Error(`bytes ${span.join(' to ')} were not fetched`);
  }
}
