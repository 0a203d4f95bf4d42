// Unsigned integers, seven bits a byte, least first. The high bit says that more follow.
import { viewOf } from '../src/graph/ids.js';

/** Signed to unsigned, so that small differences of either sign stay short. */
export const zigzag = (value: number): number => (value << 1) ^ (value >> 31);
export const unzigzag = (code: number): number => (code >>> 1) ^ -(code & 1);

/** The caller makes room with `ensure` before it writes. */
export class Encoder {
  bytes = new Uint8Array(1024);
  length = 0;
  private view = viewOf(this.bytes);

  ensure(more: number): void {
    if (this.length + more <= this.bytes.length) return;
    const longer = new Uint8Array(2 * (this.length + more));
    longer.set(this.bytes);
    this.bytes = longer;
    this.view = viewOf(longer);
  }

  /** Below 2^31. */
  integer(value: number): void {
    const { bytes } = this;
    let at = this.length;
    for (; value > 0x7f; value >>>= 7) bytes[at++] = value | 0x80;
    bytes[at] = value;
    this.length = at + 1;
  }

  /** Any safe integer, in the same code. */
  large(value: number): void {
    for (; value > 0x7fffffff; value = Math.floor(value / 0x80)) {
      this.bytes[this.length++] = (value % 0x80) | 0x80;
    }
    this.integer(value | 0);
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

  integer(): number {
    const { bytes } = this;
    let at = this.at;
    let byte = bytes[at++];
    let value = byte & 0x7f;
    for (let shift = 7; byte > 0x7f; shift += 7) {
      byte = bytes[at++];
      value |= (byte & 0x7f) << shift;
    }
    this.at = at;
    return value;
  }

  large(): number {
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
