// Walks one JSON value of any size. Only its outer structure is followed here: each item that the
// handler wants is cut out whole, for JSON.parse.
import { Refusal, brokenArchive, quoted } from '../../faults.js';
import { Byte } from '../ascii.js';
import { Scanner, requireDepth } from './scanner.js';

export interface JsonHandler {
  /**
   * Asked as an array or object opens: whether its values are items. `path` has the keys that
   * lead to it, and an empty one for a place in an array.
   */
  holdsItems(path: readonly string[], isArray: boolean): boolean;
  /** `raw` is bytes read as Latin-1. An object's items come with their keys. */
  take(raw: string, key: string | undefined): void;
}

const [OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT, COLON, COMMA, BACKSLASH] =
  Buffer.from('[]{}:,\\');

const STRING_OR_ODD_NUMBER =
  /"[^"\\]*(?:\\.[^"\\]*)*"|-?Infinity|NaN|-?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?/g;
const LONG_INTEGER = /^-?\d{16,}$/;

/** Python writes NaN and Infinity, which become null. Long integers become text, to keep their digits. */
export function inPlainJson(text: string): string {
  if (!/NaN|Infinity|(?<![\d.])\d{16}/.test(text)) return text;
  return text.replace(STRING_OR_ODD_NUMBER, (token) => {
    if (/^(NaN|-?Infinity)$/.test(token)) return 'null';
    return LONG_INTEGER.test(token) ? `"${token}"` : token;
  });
}

function stringEnd(bytes: Buffer, at: number): number {
  for (at++; at < bytes.length; at++) {
    if (bytes[at] === Byte.Quote) return at + 1;
    if (bytes[at] === BACKSLASH) at++;
  }
  return -1;
}

const isClosing = (byte: number): boolean => byte === CLOSE_ARRAY || byte === CLOSE_OBJECT;
const isOpening = (byte: number): boolean => byte === OPEN_ARRAY || byte === OPEN_OBJECT;

export class JsonWalker extends Scanner {
  private readonly open: { isArray: boolean; holdsItems: boolean }[] = [];
  /** One key for each that is open: that of its present value. */
  private readonly keys: string[] = [];
  private expected: 'value' | 'key' | 'colon' | 'comma' | 'nothing' = 'value';
  private mayClose = false;

  constructor(
    private readonly handler: JsonHandler,
    encoding?: string,
  ) {
    super(encoding);
  }

  end(): void {
    if (!this.finish() || this.expected !== 'nothing') throw brokenArchive('JSON', true);
  }

  /** String by string, so that one bad byte does not change how the other ids are read. */
  parse(raw: string): unknown {
    const decoded = (part: string): string => this.decode(part);
    const text = /[\x80-\xff]/.test(raw) ? raw.split('"').map(decoded).join('"') : raw;
    try {
      return JSON.parse(inPlainJson(text));
    } catch {
      return this.refuse(text);
    }
  }

  protected scan(bytes: Buffer): number {
    for (let at = 0; at < bytes.length;) {
      const end = bytes[at] <= Byte.Space ? at + 1 : this.step(bytes, at);
      if (end < 0) return at;
      for (; at < end; at++) if (bytes[at] === Byte.Lf) this.line++;
    }
    return bytes.length;
  }

  /** Takes one token or item. Returns where it ends, or -1 if it may go on. */
  private step(bytes: Buffer, at: number): number {
    const { expected, open, keys } = this;
    const first = bytes[at];
    const inner = open.at(-1);
    if (this.mayClose && first === (inner?.isArray ? CLOSE_ARRAY : CLOSE_OBJECT)) {
      open.pop();
      keys.pop();
      this.afterValue();
    } else if (expected === 'comma' && first === COMMA)
      this.expect(inner!.isArray ? 'value' : 'key');
    else if (expected === 'colon' && first === COLON) this.expect('value');
    else if (expected === 'value' && isOpening(first) && !inner?.holdsItems) {
      const isArray = first === OPEN_ARRAY;
      requireDepth(
        open.push({ isArray, holdsItems: this.handler.holdsItems(keys, isArray) }),
        this.line,
      );
      keys.push('');
      this.expect(isArray ? 'value' : 'key', true);
    } else if (expected === 'key' ? first === Byte.Quote : expected === 'value' && inner)
      return this.takeValue(bytes, at);
    else this.refuse(bytes.toString('utf8', at, at + 20));
    return at + 1;
  }

  private takeValue(bytes: Buffer, at: number): number {
    const end = this.valueEnd(bytes, at);
    if (end < 0) return end;
    if (end === at) this.refuse(bytes.toString('utf8', at, at + 20));
    const raw = bytes.toString('latin1', at, end);
    const { keys } = this;
    const { isArray, holdsItems } = this.open.at(-1)!;
    if (this.expected === 'key') {
      keys[keys.length - 1] = this.parse(raw) as string;
      this.expect('colon');
      return end;
    }
    if (holdsItems) this.handler.take(raw, isArray ? undefined : keys.at(-1));
    else this.parse(raw);
    this.afterValue();
    return end;
  }

  private valueEnd(bytes: Buffer, at: number): number {
    for (let depth = 0; at < bytes.length;) {
      const byte = bytes[at];
      if (depth === 0 && (byte <= Byte.Space || byte === COMMA || isClosing(byte))) return at;
      at = byte === Byte.Quote ? stringEnd(bytes, at) : at + 1;
      if (at < 0) break;
      if (isOpening(byte)) requireDepth(this.open.length + ++depth, this.line);
      else if (isClosing(byte) ? --depth === 0 : byte === Byte.Quote && depth === 0) return at;
    }
    return -1;
  }

  private afterValue(): void {
    if (this.open.length > 0) this.expect('comma', true);
    else this.expect('nothing');
  }

  private expect(what: JsonWalker['expected'], mayClose = false): void {
    this.expected = what;
    this.mayClose = mayClose;
  }

  private refuse(text: string): never {
    const cause =
      this.expected === 'nothing'
        ? 'more follows the end of the JSON document; put each in a file of its own'
        : `not valid JSON at ${quoted(text)}; mend it or write it again`;
    throw new Refusal(cause, this.line);
  }
}
