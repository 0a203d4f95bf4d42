// The byte scanner for JSON Lines: flat objects and arrays whose strings have no escapes.
import type { ChunkBuilder } from '../chunk-builder.js';
import { type Layout, ROLES } from '../layout.js';
import { Byte, Four, afterBreak, skipPlain } from './ascii.js';
import type { Cursor } from './line-decoder.js';
import { RecordSpans, rolesOfColumns } from './scan-values.js';
import type { IdSpelling } from './spelling.js';

const LITERALS = ['true', 'false', 'null'].map((word) => Buffer.from(word));

/** `[1,2]` and a line break. */
const MIN_LINE_BYTES = 6;

/** A line with more values than this is no model for the next. */
const MAX_MODEL_VALUES = 64;

function skipSpaces(bytes: Buffer, at: number): number {
  while (bytes[at] === Byte.Space) at++;
  return at;
}

function skipDigits(bytes: Buffer, at: number): number {
  while ((bytes[at] - Byte.Zero) >>> 0 < 10) at++;
  return at;
}

/** Where the closing quote is, or -1. No byte may be above `highest`. */
function stringEnd(bytes: Buffer, at: number, highest: number): number {
  for (let byte = bytes[at]; byte !== Byte.Quote; byte = bytes[++at]) {
    if (byte < Byte.Space || byte === Byte.Backslash || byte > highest) return -1;
  }
  return at;
}

/** Where a number without an exponent ends, or -1. */
function numberEnd(bytes: Buffer, at: number): number {
  if (bytes[at] === Byte.Minus) at++;
  const whole = bytes[at] === Byte.Zero ? at + 1 : skipDigits(bytes, at);
  if (whole === at || bytes[whole] !== Byte.Dot) return whole === at ? -1 : whole;
  const end = skipDigits(bytes, whole + 1);
  return end > whole + 1 ? end : -1;
}

/** Whether so many bytes are the same at two places, each with three more after them. */
function areSame(view: DataView, one: number, other: number, length: number): boolean {
  let i = 0;
  for (; i + 4 < length; i += 4) {
    if (view.getInt32(one + i, true) !== view.getInt32(other + i, true)) return false;
  }
  const differing = view.getInt32(one + i, true) ^ view.getInt32(other + i, true);
  return differing << (32 - 8 * (length - i)) === 0;
}

export class JsonScanner {
  private readonly record: RecordSpans;
  /** For each of the source, target, time and operation that is in use: its key. */
  private readonly keys: (Buffer | undefined)[];
  private readonly roles: Int8Array;
  /** A bit for each of those. */
  private readonly wanted: number;
  private readonly open: number;
  private readonly close: number;
  /** The line last parsed: its start, each value's start and end, and its end. Then their roles. */
  private readonly model = new Int32Array(2 * MAX_MODEL_VALUES + 2);
  private readonly modelRoles = new Int8Array(MAX_MODEL_VALUES);
  /** 0 without a model. */
  private modelValues = 0;

  constructor(layout: Layout, out: ChunkBuilder, spelling: IdSpelling) {
    const { names } = layout;
    this.record = new RecordSpans(out, spelling);
    this.keys = ROLES.map((role) => names?.[role]).map((key) =>
      key === undefined ? key : Buffer.from(key),
    );
    this.roles = rolesOfColumns(layout);
    this.wanted = 0b11 | (out.hasTimes ? 0b100 : 0) | (out.hasRemovals ? 0b1000 : 0);
    [this.open, this.close] = names
      ? [Byte.OpenObject, Byte.CloseObject]
      : [Byte.OpenArray, Byte.CloseArray];
  }

  scan(cursor: Cursor): void {
    const { bytes } = cursor;
    const rest = bytes.length - cursor.at;
    this.record.prepare(bytes, Math.ceil(rest / MIN_LINE_BYTES), rest);
    const highest = cursor.isVerbatim ? 255 : 127;
    this.modelValues = 0;
    while (cursor.at < bytes.length) {
      let end = this.modelValues > 0 ? this.followModel(bytes, cursor.at, highest) : -1;
      if (end < 0) end = this.findValues(bytes, cursor.at, highest);
      if (end < 0 || !this.record.add(cursor.lines + 1)) return;
      cursor.at = afterBreak(bytes, end);
      cursor.lines++;
    }
  }

  private roleOfKey(start: number, end: number): number {
    for (let role = 0; role < 4; role++) {
      const key = this.keys[role];
      if (key !== undefined && this.record.spell(start, end, key)) return role;
    }
    return -1;
  }

  /** Notes where the line's values are. Returns where it ends, or -1 if it is not a plain one. */
  private findValues(bytes: Buffer, at: number, highest: number): number {
    const { model, modelRoles } = this;
    if (bytes[at] !== this.open) return -1;
    model[0] = at;
    let found = 0;
    let index = 0;
    do {
      at = skipSpaces(bytes, at + 1);
      let role: number;
      if (this.open === Byte.OpenArray) role = this.roles[index] ?? -1;
      else {
        const keyEnd = bytes[at] === Byte.Quote ? stringEnd(bytes, at + 1, highest) : -1;
        if (keyEnd < 0) return -1;
        role = this.roleOfKey(at + 1, keyEnd);
        at = skipSpaces(bytes, keyEnd + 1);
        if (bytes[at] !== Byte.Colon) return -1;
        at = skipSpaces(bytes, at + 1);
      }
      const quotes = bytes[at] === Byte.Quote ? 1 : 0;
      const end = this.takeValue(bytes, at + quotes, role, highest);
      if (end < 0) return -1;
      if (role >= 0) found |= 1 << role;
      if (index++ < MAX_MODEL_VALUES) {
        model[2 * index - 1] = at + quotes;
        model[2 * index] = end;
        modelRoles[index - 1] = role;
      }
      at = skipSpaces(bytes, end + quotes);
    } while (bytes[at] === Byte.Comma);
    if (bytes[at] !== this.close || found !== this.wanted) return -1;
    at = skipSpaces(bytes, at + 1);
    this.modelValues = index <= MAX_MODEL_VALUES ? index : 0;
    model[2 * this.modelValues + 1] = at;
    return bytes[at] === Byte.Lf || bytes[at] === Byte.Cr ? at : -1;
  }

  /** The same for a line that differs from the model only in its values, as most do. */
  private followModel(bytes: Buffer, at: number, highest: number): number {
    const { model, modelRoles, modelValues } = this;
    for (let index = 0; ; index++) {
      const gap = model[2 * index + 1] - model[2 * index];
      if (at + gap + 4 > bytes.length || !areSame(this.record.from, model[2 * index], at, gap))
        return -1;
      at += gap;
      if (index === modelValues) return bytes[at] === Byte.Lf || bytes[at] === Byte.Cr ? at : -1;
      at = this.takeValue(bytes, at, modelRoles[index], highest);
      if (at < 0) return -1;
    }
  }

  /** Returns where the value ends, short of any closing quote, or -1. */
  private takeValue(bytes: Buffer, start: number, role: number, highest: number): number {
    const { from, spans } = this.record;
    let end: number;
    if (bytes[start - 1] === Byte.Quote) {
      const last = bytes.length - 4;
      const plain = skipPlain(from, start, last, Four.Ones * Byte.Hash, Four.Ones * Byte.Backslash);
      end = stringEnd(bytes, plain, highest);
    } else {
      end = numberEnd(bytes, start);
      if (end < 0 && role < 0) end = this.literalEnd(start);
    }
    if (role >= 0) {
      spans[2 * role] = start;
      spans[2 * role + 1] = end;
    }
    return end;
  }

  private literalEnd(start: number): number {
    const literal = LITERALS.find((word) => this.record.spell(start, start + word.length, word));
    return literal ? start + literal.length : -1;
  }
}
