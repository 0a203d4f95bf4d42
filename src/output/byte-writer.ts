/** Bytes gathered for one write: enough to make the system call's cost vanish. */
export const WRITE_BYTES = 1 << 18;

const FIRST_CAPACITY = 1 << 12;
const DIGIT_ZERO = 0x30;

/** How a format writes text. `escape` may be skipped for text that is all plain characters. */
export interface TextStyle {
  readonly plain: Uint8Array;
  readonly escape: (text: string) => string;
}

/** Marks the printable ASCII characters, less the given ones. */
export function plainCharacters(except: string): Uint8Array {
  const plain = new Uint8Array(256).fill(1, 0x20, 0x7f);
  for (const character of except) plain[character.charCodeAt(0)] = 0;
  return plain;
}

/** A growing buffer. Short cells are copied in a loop, which beats joining and encoding strings. */
export class ByteWriter {
  bytes = Buffer.allocUnsafeSlow(FIRST_CAPACITY);
  length = 0;
  private words = new DataView(this.bytes.buffer);

  reserve(more: number): void {
    if (this.length + more <= this.bytes.length) return;
    const larger = Buffer.allocUnsafeSlow(Math.max(2 * this.bytes.length, this.length + more));
    this.bytes.copy(larger, 0, 0, this.length);
    this.bytes = larger;
    this.words = new DataView(larger.buffer);
  }

  byte(code: number): void {
    this.reserve(1);
    this.bytes[this.length++] = code;
  }

  copy(source: Uint8Array): void {
    this.reserve(source.length);
    const { bytes, length } = this;
    for (let i = 0; i < source.length; i++) bytes[length + i] = source[i];
    this.length += source.length;
  }

  copyLong(source: Uint8Array): void {
    this.reserve(source.length);
    this.bytes.set(source, this.length);
    this.length += source.length;
  }

  text(text: string): void {
    this.reserve(3 * text.length);
    this.length += this.bytes.write(text, this.length);
  }

  /** For a short text. */
  ascii(text: string): void {
    this.reserve(text.length);
    const { bytes, length } = this;
    for (let i = 0; i < text.length; i++) bytes[length + i] = text.charCodeAt(i);
    this.length += text.length;
  }

  styled(text: string, { plain, escape }: TextStyle): void {
    this.reserve(text.length);
    const { bytes, length } = this;
    for (let i = 0; i < text.length; i++) {
      const code = text.charCodeAt(i);
      if (code >= 128 || plain[code] === 0) return this.text(escape(text));
      bytes[length + i] = code;
    }
    this.length += text.length;
  }

  /** Appends again the bytes that were written from `start` to `end`. */
  repeat(start: number, end: number): void {
    // Whole words are copied, so up to three bytes too many: the next append covers them.
    this.reserve(end - start + 3);
    const { words } = this;
    for (let from = start, to = this.length; from < end; from += 4, to += 4) {
      words.setInt32(to, words.getInt32(from, true), true);
    }
    this.length += end - start;
  }

  /** Overwrites four bytes, least significant first. */
  setWord(at: number, value: number): void {
    this.words.setUint32(at, value, true);
  }

  /** This and the next two append eight bytes, least significant first. */
  int64(value: number): void {
    this.reserve(8);
    this.words.setUint32(this.length, value, true);
    this.words.setInt32(this.length + 4, Math.floor(value / 2 ** 32), true);
    this.length += 8;
  }

  bigInt64(value: bigint): void {
    this.reserve(8);
    this.words.setBigInt64(this.length, value, true);
    this.length += 8;
  }

  double(value: number): void {
    this.reserve(8);
    this.words.setFloat64(this.length, value, true);
    this.length += 8;
  }

  number(value: number): void {
    if ((value | 0) !== value || value < 0) return this.ascii(String(value));
    let digits = 1;
    for (let power = 10; power <= value; power *= 10) digits++;
    this.reserve(digits);
    const { bytes, length } = this;
    for (let at = length + digits - 1, rest = value | 0; at >= length; at--) {
      const next = (rest / 10) | 0;
      bytes[at] = DIGIT_ZERO + rest - 10 * next;
      rest = next;
    }
    this.length += digits;
  }

  /** Empties the writer. The bytes it gives are valid until the next append. */
  take(): Buffer {
    const taken = this.bytes.subarray(0, this.length);
    this.length = 0;
    return taken;
  }
}
