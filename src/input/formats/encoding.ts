// Lines are split as bytes, one character a byte ("raw" text). Only the cells in use are decoded.
import { isUtf8 } from 'node:buffer';
import { createRequire } from 'node:module';
import { UsageError } from '../../errors.js';
import { BadLine, quoted } from '../faults.js';
import { Byte } from './ascii.js';
import { UnreadEdge } from './values.js';

export const LF: number = Byte.Lf;

const codePages = new Map<string, string | undefined>();

/** The 256 characters of an encoding that has one byte for each and agrees with ASCII. */
function codePage(name: string): string | undefined {
  if (codePages.has(name)) return codePages.get(name);
  const iconv: typeof import('iconv-lite') = createRequire(import.meta.url)('iconv-lite');
  const bytes = Buffer.from(Array.from({ length: 256 }, (_, byte) => byte));
  const page = iconv.encodingExists(name) ? iconv.decode(bytes, name) : '';
  const isUsable =
    page.length === 256 &&
    page.startsWith(bytes.toString('latin1', 0, 128)) &&
    /[^\0-\x7f\ufffd]/.test(page);
  // Bytes that the page leaves undefined stand for themselves, so that no two ids merge.
  const filled = page.replace(/\ufffd/g, (_, byte: number) => String.fromCharCode(byte));
  return codePages.set(name, isUsable ? filled : undefined).get(name);
}

export function encodingNamed(name: string): string {
  const unicode = /^utf[-_]?(8|16)[-_]?(le|be)?(?:-sig|-bom)?$/.exec(name.toLowerCase());
  if (unicode) return unicode[1] === '8' ? 'utf-8' : `utf-16${unicode[2] ?? ''}`;
  if (/^(windows-?|cp)1252$/i.test(name)) return 'windows-1252';
  if (codePage(name.toLowerCase())) return name.toLowerCase();
  throw new UsageError(
    `unknown --encoding ${quoted(name)}; use utf-8, utf-16le, utf-16be, ` +
      'or a single-byte code page such as windows-1252',
  );
}

export class Encoding {
  /** Bytes in a code unit. */
  readonly unit: 1 | 2;
  /** Set once a cell has had to be read as Windows-1252. */
  hasFallenBack = false;
  private readonly isCodePage: boolean;

  constructor(readonly name?: string) {
    this.unit = name?.startsWith('utf-16') ? 2 : 1;
    this.isCodePage = name !== undefined && !name.startsWith('utf-');
  }

  encode(ascii: string): Buffer {
    const bytes = Buffer.from(ascii, this.unit === 2 ? 'utf16le' : 'latin1');
    return this.name === 'utf-16be' ? bytes.swap16() : bytes;
  }

  unitAt(bytes: Buffer, at: number): number {
    if (this.unit === 1 || at < 0 || at + 2 > bytes.length)
      return this.unit === 1 ? bytes[at] : NaN;
    return this.name === 'utf-16be' ? bytes.readUInt16BE(at) : bytes.readUInt16LE(at);
  }

  isBreakAt(bytes: Buffer, at: number): boolean {
    const code = this.unitAt(bytes, at);
    return code === Byte.Lf || code === Byte.Cr;
  }

  /** The length of the whole lines that `bytes` starts with. */
  wholeLines(bytes: Buffer): number {
    if (this.unit === 1) {
      const end = bytes.lastIndexOf(Byte.Lf) + 1;
      return end + bytes.subarray(end).lastIndexOf(Byte.Cr) + 1;
    }
    let end = bytes.length - (bytes.length % this.unit);
    while (end > 0 && !this.isBreakAt(bytes, end - this.unit)) end -= this.unit;
    return end;
  }

  /** Where the first line break is, or -1. */
  firstBreak(bytes: Buffer): number {
    if (this.unit === 1) {
      const lf = bytes.indexOf(Byte.Lf);
      const cr = bytes.subarray(0, lf < 0 ? undefined : lf).indexOf(Byte.Cr);
      return cr < 0 ? lf : cr;
    }
    for (let at = 0; at < bytes.length; at += this.unit) if (this.isBreakAt(bytes, at)) return at;
    return -1;
  }

  /** The bytes as decoders take them: UTF-16 becomes UTF-8, and the rest stays as it is. */
  narrow(bytes: Buffer): Buffer {
    if (this.unit === 1) return bytes;
    const units = Buffer.from(bytes.subarray(0, bytes.length & ~1));
    return Buffer.from((this.name === 'utf-16be' ? units.swap16() : units).toString('utf16le'));
  }

  /** How many bytes of the input these narrowed bytes were. */
  widthOf(narrowed: Buffer): number {
    return this.unit === 1 ? narrowed.length : 2 * narrowed.toString().length;
  }

  /** Whether ids can be copied out of these narrowed bytes as they are. */
  isVerbatim(narrowed: Buffer): boolean {
    return this.unit === 2 ? !narrowed.includes('\ufffd') : !this.isCodePage && isUtf8(narrowed);
  }

  /** Decodes one cell. The choice is made cell by cell, so equal bytes always give equal ids. */
  decode(raw: string): string {
    if (!/[\x80-\xff]/.test(raw)) return raw;
    const bytes = Buffer.from(raw, 'latin1');
    if (this.isVerbatim(bytes)) return bytes.toString();
    if (this.name && !this.isCodePage) {
      throw new UnreadEdge(`${quoted(bytes.toString())} is not valid ${this.name}; see --encoding`);
    }
    if (/[^\t\n\r -\xff]/.test(raw)) throw new BadLine('the line holds binary data');
    this.hasFallenBack ||= !this.name;
    return this.display(raw);
  }

  /** Decodes text for a message or a column's name, whatever it holds. */
  display(raw: string): string {
    const bytes = Buffer.from(raw, 'latin1');
    if (!this.isCodePage && isUtf8(bytes)) return bytes.toString();
    const page = codePage(this.isCodePage ? this.name! : 'windows-1252')!;
    return Array.from(bytes, (byte) => page[byte]).join('');
  }
}
