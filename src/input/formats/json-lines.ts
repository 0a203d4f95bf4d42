// JSON Lines: an object or an array a line. Numbers keep their digits, so 5 and "5" are one id.
import { parse } from 'lossless-json';
import { messageOf } from '../../errors.js';
import { findPair } from '../detect/column-names.js';
import { BadLine, quoted } from '../faults.js';
import type { Roles } from '../layout.js';
import { isComment, trimBlanks } from './cells.js';
import { LineDecoder } from './line-decoder.js';
import { JsonScanner } from './scan-json.js';
import { UnreadEdge, checkId, isRemoval, timeOf } from './values.js';

/** A JSON number, with the digits that it was written in. */
class Digits {
  constructor(readonly text: string) {}
}

const isContainer = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !(value instanceof Digits);

/** The value under a key, or at the end of a path such as `user.id`. */
function valueAt(row: unknown, key: string): unknown {
  if (!isContainer(row)) return undefined;
  if (Object.hasOwn(row, key)) return row[key];
  const dot = key.indexOf('.');
  return dot < 0 ? undefined : valueAt(valueAt(row, key.slice(0, dot)), key.slice(dot + 1));
}

function cellAt(
  row: unknown,
  key: string | number,
  role: string,
): { text: string; isQuoted: boolean } {
  const found = valueAt(row, String(key));
  // Exports of graph databases give an end as a whole node.
  const value = valueAt(found, 'id') ?? found;
  if (typeof value === 'string') return { text: value, isQuoted: true };
  if (value instanceof Digits) return { text: value.text, isQuoted: false };
  const place = typeof key === 'number' ? `item ${key + 1}` : `key ${quoted(key)}`;
  if (value === undefined) throw new BadLine(`the ${role} (${place}) is missing`);
  if (value === null) throw new BadLine(`the ${role} (${place}) is null`);
  throw new UnreadEdge(`the ${role} (${place}) is no string or number`);
}

export class JsonLinesDecoder extends LineDecoder {
  private readonly scanner = new JsonScanner(this.layout, this.out, this.spelling);

  protected scan(): void {
    this.scanner.scan(this.cursor);
  }

  protected parse(raw: string): void {
    if (trimBlanks(raw) === '' || isComment(raw)) return;
    const row = this.rowOf(raw);
    const keys = this.keysFor(row);
    const source = cellAt(row, keys.source, 'source');
    const target = cellAt(row, keys.target, 'target');
    this.out.add(
      checkId(this.spelling.idOf(source.text, 0, source.isQuoted), 'source'),
      checkId(this.spelling.idOf(target.text, 1, target.isQuoted), 'target'),
      keys.time === undefined ? 0 : this.timeIn(row, keys.time),
      keys.op !== undefined && isRemoval(cellAt(row, keys.op, 'operation').text),
    );
  }

  private timeIn(row: unknown, key: string | number): number {
    const isMissing = valueAt(row, String(key)) == null;
    return (isMissing ? this.fallbackTime : undefined) ?? timeOf(cellAt(row, key, 'time').text);
  }

  private rowOf(raw: string): unknown {
    const text = this.decoded(raw);
    try {
      return parse(text, null, {
        parseNumber: (digits) => new Digits(digits),
        onDuplicateKey: ({ newValue }) => newValue,
      });
    } catch (error) {
      throw new BadLine(
        `not valid JSON: ${quoted(text)} (${quoted(messageOf(error)).slice(1, -1)})`,
      );
    }
  }

  /** String by string, so that one bad byte does not change how the line's other ids are read. */
  private decoded(raw: string): string {
    if (!/[\x80-\xff]/.test(raw)) return raw;
    return raw
      .split('"')
      .map((part) => this.encoding.decode(part))
      .join('"');
  }

  /** Feeds from several writers mix the usual spellings, and arrays with objects. */
  private keysFor(row: unknown): Roles<string | number> {
    const keys = this.layout.names ?? this.layout.columns!;
    const has = (key: string | number): boolean => valueAt(row, String(key)) !== undefined;
    if (!isContainer(row) || has(keys.source) || has(keys.target)) return keys;
    const { names, columns } = this.layout;
    const isUsual = names ? findPair([names.source, names.target]) : columns?.target === 1;
    if (!isUsual) return keys;
    if (Array.isArray(row)) return { ...keys, source: 0, target: 1 };
    const own = Object.keys(row);
    const pair = findPair(own);
    return pair ? { ...keys, source: own[pair.source], target: own[pair.target] } : keys;
  }
}
