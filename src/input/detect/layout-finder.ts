// Decides a layout as bytes arrive. It is the layout that the full sample gives, however the bytes
// were cut up. A live feed cannot wait for that, so there an early answer is used, and checked.
import { basename } from 'node:path';
import { ByteQueue } from '../bytes/byte-stream.js';
import type { ReadContext } from '../context.js';
import { Refusal } from '../faults.js';
import { flagsOf } from '../flags.js';
import type { Encoding } from '../formats/encoding.js';
import { type Layout, describeLayout } from '../layout.js';
import type { Wishes } from '../wishes.js';
import type { Finding } from '../finding.js';
import { confidenceIn, detectLayout, readsAlike } from './detect.js';
import { MissingColumn } from './roles.js';
import { OPENING_ROWS, type Sample, isRow, sampleOf } from './sample.js';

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
  private early: Finding | undefined;
  private checkedLines = 0;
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
      .replace(/\.(gz|bz2|zst|xz)$/, '');
    this.extension = /\.(\w+)$/.exec(name)?.[1] ?? '';
  }

  /** Takes the next bytes. Returns the finding from when there is one. Its doubts may grow. */
  add(bytes: Buffer, moment: Moment): Finding | undefined {
    this.bytes.push(bytes);
    const now = performance.now();
    if (bytes.length > 0) this.lastBytesAt = now;
    const isWaiting = !this.early && this.firstRowAt !== undefined;
    if (moment === 'paused' && bytes.length === 0 && !isWaiting) return this.early;
    const sample = sampleOf(this.bytes.bytes, this.encoding, moment === 'ended');
    const { lines, isFull } = sample;
    this.isDone = isFull;
    if (this.early) return this.confirm(this.early, sample);
    if (isFull || (moment === 'held' && lines.some(isRow))) return this.detect(sample);
    if (!this.origin.isLive || !lines.some(isRow)) return undefined;

    this.firstRowAt ??= now;
    const isLate = now - this.lastBytesAt >= SILENCE_MS || now - this.firstRowAt >= TRICKLE_MS;
    if (moment === 'flowing' && !isLate) return undefined;
    // What is refused now may make sense with the next line, as a title does.
    const found =
      isLate && lines.filter(isRow).length > 1 ? this.detect(sample) : this.tryDetect(sample);
    if (found instanceof Refusal) return undefined;
    const confidence = confidenceIn(found.layout, lines);
    if (confidence === 'full' || (confidence === 'some' && isLate)) this.early = found;
    return this.early;
  }

  /** For a feed that cannot wait: the finding of these first bytes, which later ones must bear out. */
  settleOn(bytes: Buffer): Finding {
    this.bytes.push(bytes);
    const sample = sampleOf(this.bytes.bytes, this.encoding, false);
    this.isDone = sample.isFull;
    return (this.early = this.detect(sample));
  }

  /** Checks a layout that had to be chosen early against the bytes that come after. */
  confirmWith(bytes: Buffer, moment: Moment, name: string, context: ReadContext): void {
    try {
      const finding = this.isDone ? undefined : this.add(bytes, moment);
      if (finding) context.warnOfDoubts(name, finding);
    } catch (error) {
      if (!(error instanceof Refusal) || !context.settings.skipsBadLines) throw error;
      context.notice(`${name}: ${error.message}`);
    }
  }

  private detect(sample: Sample): Finding {
    const { encoding, extension, wishes } = this;
    const { like, rotated } = this.origin;
    try {
      return detectLayout({ ...sample, encoding, extension, wishes, like });
    } catch (error) {
      // A log that runs for weeks must not stop because its next file starts oddly.
      const isOddStart = error instanceof Refusal && !(error instanceof MissingColumn);
      if (!isOddStart || !rotated || !like?.columns) throw error;
      const layout = {
        ...like,
        preamble: undefined,
        hasCounts: undefined,
        entries: undefined,
        encoding: encoding.name,
      };
      return { layout, doubts: [`read as the file before it was, though ${error.message}`] };
    }
  }

  private tryDetect(sample: Sample): Finding | Refusal {
    try {
      return this.detect(sample);
    } catch (error) {
      if (error instanceof Refusal) return error;
      throw error;
    }
  }

  private confirm(early: Finding, sample: Sample): Finding {
    // Past the opening rows, one more line changes little and weighing them all takes time.
    const { length } = sample.longLines;
    if (!this.isDone && length > OPENING_ROWS && length < 2 * this.checkedLines) return early;
    this.checkedLines = length;
    const found = this.tryDetect(sample);
    if (!(found instanceof Refusal)) {
      // Doubts come and go while the rows are few, so only those of the full sample are passed on.
      const isAlike = readsAlike(early.layout, found.layout);
      if (isAlike || found.doubts?.length) {
        const other = `later lines suggest another reading: ${describeLayout(found.layout)}; to have it, start over with ${flagsOf(found.layout)}`;
        return this.isDone ? { ...early, doubts: isAlike ? found.doubts : [other] } : early;
      }
    }
    this.isDone = true;
    const now = found instanceof Refusal ? found.message : describeLayout(found.layout);
    throw new Refusal(
      `the first lines, which came alone, were read as: ${describeLayout(early.layout)}. ` +
        `Later lines say otherwise: ${now}. If they are right, start over and say how to read it ` +
        '(--input-format, --delimiter, --header)',
    );
  }
}
