// XXH64 with a seed of 0, the checksum of zstd frames.
const PRIME_1 = 0x9e3779b185ebca87n;
const PRIME_2 = 0xc2b2ae3d27d4eb4fn;
const PRIME_3 = 0x165667b19e3779f9n;
const PRIME_4 = 0x85ebca77c2b2ae63n;
const PRIME_5 = 0x27d4eb2f165667c5n;
const STRIPE_BYTES = 32;

const wrap = (value: bigint): bigint => BigInt.asUintN(64, value);
const rotate = (value: bigint, bits: bigint): bigint =>
  wrap(value << bits) | (value >> (64n - bits));
const round = (lane: bigint, word: bigint): bigint =>
  wrap(rotate(wrap(lane + word * PRIME_2), 31n) * PRIME_1);

/** `round`, spelt out with literals: only so does V8 keep the values in machine words. */
function absorb(lanes: BigUint64Array, words: BigUint64Array): void {
  for (let i = 0; i < words.length; i++) {
    const sum = BigInt.asUintN(64, lanes[i & 3] + words[i] * 0xc2b2ae3d27d4eb4fn);
    lanes[i & 3] = BigInt.asUintN(
      64,
      (BigInt.asUintN(64, sum << 31n) | BigInt.asUintN(64, sum >> 33n)) * 0x9e3779b185ebca87n,
    );
  }
}

export class Xxh64 {
  private readonly lanes = BigUint64Array.of(PRIME_1 + PRIME_2, PRIME_2, 0n, -PRIME_1);
  private rest = new Uint8Array(0);
  private length = 0;

  update(bytes: Uint8Array): void {
    const all = new Uint8Array(this.rest.length + bytes.length);
    all.set(this.rest);
    all.set(bytes, this.rest.length);
    const whole = all.length - (all.length % STRIPE_BYTES);
    absorb(this.lanes, new BigUint64Array(all.buffer, 0, whole / 8));
    this.rest = all.slice(whole);
    this.length += bytes.length;
  }

  /** The part of the hash that zstd stores. */
  low32(): number {
    const { lanes } = this;
    const rest = Buffer.from(this.rest);
    let hash = PRIME_5;
    if (this.length >= STRIPE_BYTES) {
      hash = wrap([1n, 7n, 12n, 18n].reduce((sum, bits, i) => sum + rotate(lanes[i], bits), 0n));
      for (const lane of lanes) hash = wrap((hash ^ round(0n, lane)) * PRIME_1 + PRIME_4);
    }
    hash = wrap(hash + BigInt(this.length));
    let at = 0;
    for (; at + 8 <= rest.length; at += 8) {
      hash = wrap(rotate(hash ^ round(0n, rest.readBigUInt64LE(at)), 27n) * PRIME_1 + PRIME_4);
    }
    for (; at + 4 <= rest.length; at += 4) {
      hash = wrap(
        rotate(hash ^ wrap(BigInt(rest.readUInt32LE(at)) * PRIME_1), 23n) * PRIME_2 + PRIME_3,
      );
    }
    for (; at < rest.length; at++)
      hash = wrap(rotate(hash ^ wrap(BigInt(rest[at]) * PRIME_5), 11n) * PRIME_1);
    hash = wrap((hash ^ (hash >> 33n)) * PRIME_2);
    hash = wrap((hash ^ (hash >> 29n)) * PRIME_3);
    return Number((hash ^ (hash >> 32n)) & 0xffffffffn);
  }
}
