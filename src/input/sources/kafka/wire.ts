// Reading the integers of Kafka's protocol. Offsets and times fit a double.
export class Wire {
  constructor(
    readonly bytes: Buffer,
    public at = 0,
  ) {}

  int16(): number {
    return this.bytes.readInt16BE((this.at += 2) - 2);
  }

  int32(): number {
    return this.bytes.readInt32BE((this.at += 4) - 4);
  }

  int64(): number {
    return 2 ** 32 * this.int32() + (this.int32() >>> 0);
  }

  unsigned(): number {
    let byte = this.bytes[this.at++];
    let value = byte & 0x7f;
    for (let scale = 0x80; byte >= 0x80; scale *= 0x80) {
      byte = this.bytes[this.at++];
      value += (byte & 0x7f) * scale;
    }
    return value;
  }

  /** In zigzag order. */
  signed(): number {
    const value = this.unsigned();
    return value & 1 ? -(value + 1) / 2 : value / 2;
  }

  /** Its length is stored plus one, and null is taken for empty. */
  compactBytes(): Buffer {
    const length = Math.max(0, this.unsigned() - 1);
    return this.bytes.subarray(this.at, (this.at += length));
  }

  /** The same for structures, whose tagged fields are passed over. */
  compactArray<T>(read: () => T): T[] {
    return Array.from({ length: Math.max(0, this.unsigned() - 1) }, () => {
      const item = read();
      for (let tags = this.unsigned(); tags > 0; tags--) {
        this.unsigned();
        const length = this.unsigned();
        this.at += length;
      }
      return item;
    });
  }
}
