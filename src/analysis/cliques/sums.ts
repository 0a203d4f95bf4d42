// Exact sums of what the searches report.
import { type CountQuery, TERM_LENGTH, type Terms } from './count-search.js';
import type { SizeCounts } from './maximal-search.js';

export interface CliqueCount {
  size: number;
  count: bigint;
}

const PIVOT_RANGE = 2 ** 16;

/** Adds up terms, and expands them into counts by size only once, at the end. */
export class TermSum {
  /** By `held * PIVOT_RANGE + pivots`. A count stays a number for as long as that is exact. */
  private readonly counts = new Map<number, number | bigint>();

  add(held: number, pivots: number, count: number): void {
    const key = held * PIVOT_RANGE + pivots;
    const old = this.counts.get(key) ?? 0;
    const fits = typeof old === 'number' && old + count <= Number.MAX_SAFE_INTEGER;
    this.counts.set(key, fits ? old + count : BigInt(old) + BigInt(count));
  }

  addAll(terms: Terms): void {
    for (let at = 0; at < terms.length; at += TERM_LENGTH) {
      this.add(terms[at + 1], terms[at + 2], terms[at + 3]);
    }
  }

  /**
   * The counts by size, up to `maxSize`: the coefficients of the sum of count * x^held *
   * (1 + x)^pivots. Horner's rule in (1 + x) needs additions alone.
   */
  expand(maxSize: number): bigint[] {
    const keys = [...this.counts.keys()].sort((a, b) => (b % PIVOT_RANGE) - (a % PIVOT_RANGE));
    const sizes: bigint[] = [];
    for (let next = 0, pivots = (keys[0] ?? 0) % PIVOT_RANGE; pivots >= 0; pivots--) {
      if (sizes.length <= maxSize) sizes.push(0n);
      for (let size = sizes.length - 1; size > 0; size--) sizes[size] += sizes[size - 1];
      for (; next < keys.length && keys[next] % PIVOT_RANGE === pivots; next++) {
        const held = Math.floor(keys[next] / PIVOT_RANGE);
        while (sizes.length <= held) sizes.push(0n);
        sizes[held] += BigInt(this.counts.get(keys[next])!);
      }
    }
    return sizes;
  }

  /** A size that was asked for has a row even if its count is 0. */
  rows({ minSize, maxSize }: CountQuery): CliqueCount[] {
    const sizes = this.expand(maxSize);
    if (minSize === maxSize) return [{ size: minSize, count: sizes[minSize] ?? 0n }];
    return rowsOf(sizes).filter(({ size }) => size >= minSize);
  }
}

/** Adds up counts of maximal cliques. */
export class SizeSum {
  private readonly sizes: bigint[] = [];

  add(size: number, count: number): void {
    this.sizes[size] = (this.sizes[size] ?? 0n) + BigInt(count);
  }

  addAll(counts: SizeCounts): void {
    for (let size = 0; size < counts.length; size++) if (counts[size]) this.add(size, counts[size]);
  }

  rows(): CliqueCount[] {
    return rowsOf(this.sizes);
  }
}

function rowsOf(sizes: bigint[]): CliqueCount[] {
  return sizes.map((count, size) => ({ size, count })).filter(({ count }) => count > 0n);
}
