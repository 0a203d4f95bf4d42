// What all text formats share: a byte scanner takes the lines it is sure of, and split2 hands the
// others to the format's general parser. Both give the same records.
import split2 from 'split2';
import { NO_BYTES } from '../bytes/byte-stream.js';
import { ChunkBuilder } from '../chunk-builder.js';
import { BadLine } from '../faults.js';
import type { Layout } from '../layout.js';
import { MAX_LINE_BYTES, MAX_RECORD_LINES } from '../limits.js';
import type { SourcePosition } from '../position.js';
import { Byte, afterBreak } from './ascii.js';
import { Encoding } from './encoding.js';
import { IdSpelling } from './spelling.js';

/** A block of whole lines, and how far into it decoding has come. */
export interface Cursor {
  bytes: Buffer;
  at: number;
  /** Lines of the file before `at`. */
  lines: number;
  /** Bytes above 127 are valid UTF-8 and mean just that. */
  isVerbatim: boolean;
}

/** A record goes on past the end of the block. */
const INCOMPLETE = Symbol('incomplete');

/** While the scanner takes nothing, the general parser is given ever longer runs, up to this. */
const MAX_RUN_BYTES = 64 << 10;

/** Zeros are what a crash or copytruncate leaves; a byte-order mark, what joining files does. */
export const withoutLeadingJunk = (raw: string): string =>
  raw[0] === '\0' || raw[0] === '\xef' ? raw.replace(/^\0*(?:\xef\xbb\xbf)?/, '') : raw;

function lineEnd(bytes: Buffer, at: number): number {
  while (bytes[at] !== Byte.Lf && bytes[at] !== Byte.Cr) at++;
  return at;
}

export abstract class LineDecoder {
  readonly out: ChunkBuilder;
  readonly encoding: Encoding;
  readonly spelling: IdSpelling;
  readonly maxLineBytes: number = MAX_LINE_BYTES;
  readonly cursor: Cursor = { bytes: NO_BYTES, at: 0, lines: 0, isVerbatim: true };
  /** Told of each bad line. Unless it returns true, decoding halts ahead of that line. */
  skips: (line: number, bad: BadLine) => boolean = () => false;
  /** For a record that has no time of its own. Without it, that is a bad line. */
  fallbackTime: number | undefined;
  /** Tests turn the scanners off, to compare them with the general parser. */
  usesScanner = true;

  private isHalted = false;
  private hopelessUntil = 0;
  private recordEnd = 0;
  private recordLines = 0;
  private splitAt = 0;
  /** Carried out by hand, as split2 would turn it into an event. */
  private fault: unknown;
  // Its mapper returns nothing, so each write is split and parsed before it returns.
  private readonly splitter = split2(/\r\n?|\n/, (raw: string) => this.takeLine(raw));

  constructor(readonly layout: Layout) {
    this.out = ChunkBuilder.for(layout);
    this.spelling = new IdSpelling(layout.idStyles);
    this.encoding = new Encoding(layout.encoding);
  }

  /** Moves the cursor over as many lines as can be taken quickly. */
  protected abstract scan(): void;

  /** Adds one line's records, or throws BadLine having added none. */
  protected abstract parse(raw: string): void;

  /** What must be stored, beside the offset, to go on from the cursor. */
  state(): Pick<SourcePosition, 'section' | 'row'> {
    return {};
  }

  /**
   * Decodes whole lines and returns how many bytes they were. It stops early at a record that is
   * not complete, unless that starts before `hopelessUntil`: then nothing more can complete it.
   */
  decode(bytes: Buffer, hopelessUntil = 0): number {
    const { cursor } = this;
    Object.assign(cursor, { bytes, at: 0, isVerbatim: this.encoding.isVerbatim(bytes) });
    this.isHalted = false;
    this.hopelessUntil = hopelessUntil;
    for (; cursor.lines < (this.layout.preamble ?? 0) && cursor.at < bytes.length; cursor.lines++) {
      cursor.at = afterBreak(bytes, lineEnd(bytes, cursor.at));
    }
    for (let run = 0; cursor.at < bytes.length && !this.isHalted;) {
      const before = cursor.at;
      if (this.usesScanner) this.scan();
      if (cursor.at === bytes.length) break;
      run = cursor.at > before ? 0 : Math.min(2 * run + 16, MAX_RUN_BYTES);
      const end = afterBreak(bytes, lineEnd(bytes, Math.min(cursor.at + run, bytes.length - 1)));
      this.splitAt = cursor.at;
      this.splitter.write(bytes.toString('latin1', cursor.at, end));
      if (this.fault) throw this.fault;
    }
    return cursor.at;
  }

  /** What is worth a notice, each under its topic. */
  takeRemarks(): [topic: string, text: string][] {
    const remarks = this.spelling.takeRemarks();
    if (!this.encoding.hasFallenBack) return remarks;
    return [
      ['encoding', 'ids that are not UTF-8 are read as Windows-1252 (see --encoding)'],
      ...remarks,
    ];
  }

  /** Passes over the line at the cursor as bad, if bad lines are skipped. */
  reject(bad: BadLine): boolean {
    const isSkipped = this.skips(this.cursor.lines + 1, bad);
    if (isSkipped) this.cursor.lines++;
    return isSkipped;
  }

  /** The line break and the next line, for a record that goes on. Nothing if it never can. */
  protected continuation(): string | undefined {
    const { bytes, at } = this.cursor;
    if (this.recordLines >= MAX_RECORD_LINES) return undefined;
    if (this.recordEnd === bytes.length) {
      if (at < this.hopelessUntil) return undefined;
      throw INCOMPLETE;
    }
    const isCrLf = bytes[this.recordEnd - 1] === Byte.Lf && bytes[this.recordEnd - 2] === Byte.Cr;
    const end = lineEnd(bytes, this.recordEnd);
    const raw = bytes.toString('latin1', this.recordEnd - (isCrLf ? 2 : 1), end);
    this.recordEnd = afterBreak(bytes, end);
    this.recordLines++;
    return raw;
  }

  private takeLine(raw: string): undefined {
    const { cursor } = this;
    const start = this.splitAt;
    this.splitAt = afterBreak(cursor.bytes, start + raw.length);
    // A record of several lines has taken the cursor past this one.
    if (this.isHalted || start < cursor.at) return;
    this.recordEnd = this.splitAt;
    this.recordLines = 1;
    this.out.line = cursor.lines + 1;
    try {
      this.parse(withoutLeadingJunk(raw));
      cursor.at = this.recordEnd;
      cursor.lines += this.recordLines;
    } catch (error) {
      if (error !== INCOMPLETE && !(error instanceof BadLine)) this.fault = error;
      if (error instanceof BadLine && this.reject(error)) {
        cursor.at = this.recordEnd;
        cursor.lines += this.recordLines - 1;
      } else this.isHalted = true;
    }
  }

  /** Gives back the lines that `continuation` took: they are to be read on their own. */
  protected dropContinuation(): void {
    this.recordEnd = this.splitAt;
    this.recordLines = 1;
  }
}
