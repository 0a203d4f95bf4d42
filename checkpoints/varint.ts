// Unsigned integers, seven bits a byte, least first. The high bit says that more follow.

const viewOf = (bytes: Uint8Array): DataView =>
  new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);

/** Signed to unsigned, so that small differences of either sign stay short. */
export const zigzag = (value: number): number => (value << 1) ^ (value >> 31);
export const unzigzag = (code: number): number => (code >>> 1) ^ -(code & 1);

const FOUR_BYTES_BELOW = 2 ** 28;

/** Writes a value below 2^31, and returns where it ends. It may overwrite three bytes more. */
export function putInteger(view: DataView, at: number, value: number): number {
  if (value >= FOUR_BYTES_BELOW) return putLarge(view, at, value);
  // Lengths vary at random, so four bytes are written without a branch. 37 / 256 is about 1 / 7.
  const more = ((31 - Math.clz32(value | 1)) * 37) >> 8;
  const spread =
    (value & 0x7f) | ((value & 0x3f80) << 1) | ((value & 0x1fc000) << 2) | ((value >> 21) << 24);
  view.setInt32(at, spread | (0x808080 >> (24 - 8 * more)), true);
  return at + more + 1;
}

/** The same for any safe integer. */
export function putLarge(view: DataView, at: number, value: number): number {
  for (; value >= FOUR_BYTES_BELOW; value = Math.floor(value / 0x80)) {
    view.setUint8(at++, (value % 0x80) | 0x80);
  }
  return putInteger(view, at, value | 0);
}

/** The bytes of the number that starts a little-endian word, or 0 if it has more than four. */
export function widthIn(word: number): number {
  const lastBytes = ~word & 0x80808080;
  return 4 - (Math.clz32(lastBytes & -lastBytes) >> 3);
}

export function valueIn(word: number, width: number): number {
  const code = word & (-1 >>> (32 - 8 * width));
  return (
    (code & 0x7f) | ((code >> 1) & 0x3f80) | ((code >> 2) & 0x1fc000) | ((code >> 3) & 0xfe00000)
  );
}

/** The caller makes room with `ensure` before it writes. */
export class Encoder {
  bytes = new Uint8Array(1024);
  length = 0;
  view = viewOf(this.bytes);

  ensure(more: number): void {
    if (this.length + more <= this.bytes.length) return;
    const longer = new Uint8Array(2 * (this.length + more));
    longer.set(this.bytes);
    this.bytes = longer;
    this.view = viewOf(longer);
  }

  /** Below 2^31. */
  integer(value: number): void {
    this.length = putInteger(this.view, this.length, value);
  }

  large(value: number): void {
    this.length = putLarge(this.view, this.length, value);
  }

  double(value: number): void {
    this.view.setFloat64(this.length, value, true);
    this.length += 8;
  }
}

export class Decoder {
  at = 0;
  readonly view: DataView;

  constructor(private readonly bytes: Uint8Array) {
    this.view = viewOf(bytes);
  }

  get hasMore(): boolean {
    return this.at < this.bytes.length;
  }

  /** Below 2^31. */
  integer(): number {
    return this.large() | 0;
  }

  large(): number {
    const word = this.at + 4 <= this.bytes.length ? this.view.getInt32(this.at, true) : -1;
    const width = widthIn(word);
    if (width === 0) return this.byteByByte();
    this.at += width;
    return valueIn(word, width);
  }

  byteByByte(): number {
    let value = 0;
    for (let scale = 1, byte = 0x80; byte > 0x7f; scale *= 0x80) {
      byte = this.bytes[this.at++];
      value += (byte & 0x7f) * scale;
    }
    return value;
  }

  double(): number {
    this.at += 8;
    return this.view.getFloat64(this.at - 8, true);
  }
}
