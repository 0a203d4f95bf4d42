// Decides a layout as bytes arrive. It is the layout that the full sample gives, however the bytes
// were cut up. A live feed cannot wait for that, so there an early answer is used, and checked.
import { basename } from 'node:path';
import { ByteQueue } from '../bytes/byte-stream.js';
import { Refusal } from '../faults.js';
import type { Encoding } from '../formats/encoding.js';
import { type Layout, describeLayout } from '../layout.js';
import type { Wishes } from '../wishes.js';
import { confidenceIn, detectLayout, readsAlike } from './detect.js';
import { isRow, sampleOf } from './sample.js';

/** Doubtful first lines of a live feed are taken as they are after this silence, or this trickle. */
const SILENCE_MS = 150;
const TRICKLE_MS = 600;

/** `held` is an end at which a last line without its line break does not count. */
export type Moment = 'flowing' | 'paused' | 'ended' | 'held';

export class LayoutFinder {
  /** The sample is full, so the answer stands. */
  isDone = false;
  private readonly bytes = new ByteQueue();
  private readonly extension: string;
  private early: Layout | undefined;
  private firstRowAt: number | undefined;
  private lastBytesAt = 0;

  constructor(
    path: string,
    private readonly encoding: Encoding,
    private readonly wishes: Wishes,
    private readonly origin: { isLive: boolean; like?: Layout; rotated?: boolean },
  ) {
    const name = basename(path)
      .toLowerCase()
      .replace(/\.(gz|bz2|zst)$/, '');
    this.extension = /\.(\w+)$/.exec(name)?.[1] ?? '';
  }

  /** Takes the next bytes. Returns the layout from when there is one. */
  add(bytes: Buffer, moment: Moment): Layout | undefined {
    this.bytes.push(bytes);
    const now = performance.now();
    if (bytes.length > 0) this.lastBytesAt = now;
    const isWaiting = !this.early && this.firstRowAt !== undefined;
    if (moment === 'paused' && bytes.length === 0 && !isWaiting) return this.early;
    const { lines, isFull } = sampleOf(this.bytes.bytes, this.encoding, moment === 'ended');
    this.isDone = isFull;
    if (this.early) return this.confirm(this.early, lines);
    if (isFull || (moment === 'held' && lines.some(isRow))) return this.detect(lines);
    if (!this.origin.isLive || !lines.some(isRow)) return undefined;

    this.firstRowAt ??= now;
    const isLate = now - this.lastBytesAt >= SILENCE_MS || now - this.firstRowAt >= TRICKLE_MS;
    if (moment === 'flowing' && !isLate) return undefined;
    // What is refused now may make sense with the next line, as a title does.
    const layout =
      isLate && lines.filter(isRow).length > 1 ? this.detect(lines) : this.tryDetect(lines);
    const confidence = layout instanceof Refusal ? 'none' : confidenceIn(layout, lines);
    if (confidence === 'full' || (confidence === 'some' && isLate)) this.early = layout as Layout;
    return this.early;
  }

  private detect(lines: string[]): Layout {
    const { encoding, extension, wishes } = this;
    const { like, rotated } = this.origin;
    try {
      return detectLayout({ lines, encoding, extension, wishes, like });
    } catch (error) {
      // A log that runs for weeks must not stop because its next file starts oddly.
      if (!(error instanceof Refusal) || !rotated || !like || like.vertices !== undefined)
        throw error;
      return { ...like, preamble: undefined, encoding: encoding.name };
    }
  }

  private tryDetect(lines: string[]): Layout | Refusal {
    try {
      return this.detect(lines);
    } catch (error) {
      if (error instanceof Refusal) return error;
      throw error;
    }
  }

  private confirm(early: Layout, lines: string[]): Layout {
    const layout = this.tryDetect(lines);
    if (!(layout instanceof Refusal) && readsAlike(early, layout)) return early;
    this.isDone = true;
    const now = layout instanceof Refusal ? layout.message : describeLayout(layout);
    throw new Refusal(
      `the first lines, which came alone, were read as: ${describeLayout(early)}. ` +
        `Later lines say otherwise: ${now}. If they are right, start over and say how to read it ` +
        '(--input-format, --delimiter, --header)',
    );
  }
}
