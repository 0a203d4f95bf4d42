const FIRST_CAPACITY = 1 << 12;
const DIGIT_ZERO = 0x30;

/** Marks the printable ASCII characters, less the given ones. */
export function plainCharacters(except: string): Uint8Array {
  const plain = new Uint8Array(128).fill(1, 0x20, 0x7f);
  for (const character of except) plain[character.charCodeAt(0)] = 0;
  return plain;
}

/** A growing buffer. Short cells are copied in a loop, which beats joining and encoding strings. */
export class ByteWriter {
  bytes = Buffer.allocUnsafeSlow(FIRST_CAPACITY);
  length = 0;

  reserve(more: number): void {
    if (this.length + more <= this.bytes.length) return;
    const larger = Buffer.allocUnsafeSlow(Math.max(2 * this.bytes.length, this.length + more));
    this.bytes.copy(larger, 0, 0, this.length);
    this.bytes = larger;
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

  text(text: string): void {
    this.reserve(3 * text.length);
    this.length += this.bytes.write(text, this.length);
  }

  /** Appends the text if all its characters are plain, and says whether it did. */
  plainText(text: string, plain: Uint8Array): boolean {
    this.reserve(text.length);
    const { bytes, length } = this;
    for (let i = 0; i < text.length; i++) {
      const code = text.charCodeAt(i);
      if (code >= 128 || plain[code] === 0) return false;
      bytes[length + i] = code;
    }
    this.length += text.length;
    return true;
  }

  number(value: number): void {
    if ((value | 0) !== value || value < 0) return this.text(String(value));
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
