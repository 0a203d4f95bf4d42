// Exact clique counts for each vertex and size. Nearly all are small, and live in one array of
// floats. Only terms that would take a count past 2^53 are kept aside, for BigInt arithmetic.
import { type CountQuery, TERM_LENGTH, type Terms } from './count-search.js';
import type { RankedGraph } from './ranked-graph.js';
import { type CliqueCount, TermSum } from './sums.js';

/** Binomials up to here are below 2^53. */
const MAX_SMALL_PIVOTS = 56;

const BINOMIALS: number[][] = [[1]];
for (let n = 1; n <= MAX_SMALL_PIVOTS; n++) {
  const above = BINOMIALS[n - 1];
  BINOMIALS.push([...above.map((value, k) => value + (above[k - 1] ?? 0)), 1]);
}

function binomial(n: number, k: number): bigint {
  let value = 1n;
  for (let i = 0; i < Math.min(k, n - k); i++) value = (value * BigInt(n - i)) / BigInt(i + 1);
  return value;
}

export class VertexSums {
  /** Place p's counts, from `minSize` up, are `counts[firsts[p] .. firsts[p + 1])`. */
  private readonly firsts: Uint32Array;
  private readonly counts: Float64Array;
  private readonly largeTerms = new Map<number, TermSum>();
  /** For a single size, large terms are multiplied out as they come. */
  private readonly largeCounts = new Map<number, bigint>();
  private readonly largeBinomials = new Map<number, bigint>();

  constructor(
    private readonly graph: RankedGraph,
    private readonly query: CountQuery,
  ) {
    this.firsts = makeRoom(graph, query);
    this.counts = new Float64Array(this.firsts[graph.vertexAt.length]);
  }

  addAll(terms: Terms): void {
    const { minSize, maxSize } = this.query;
    for (let at = 0; at < terms.length; at += TERM_LENGTH) {
      const place = this.graph.placeOf[terms[at]];
      const held = terms[at + 1] | 0;
      const pivots = terms[at + 2] | 0;
      const count = terms[at + 3];
      if (held + pivots < minSize || this.addSmall(place, held, pivots, count)) continue;
      if (minSize === maxSize) this.addLargeCount(place, pivots, maxSize - held, count);
      else this.addLargeTerm(place, held, pivots, count);
    }
  }

  /** A size that was asked for has a row even if its count is 0. */
  rowsOf(vertex: number): CliqueCount[] {
    const { minSize, maxSize } = this.query;
    const place = this.graph.placeOf[vertex];
    const isKept = place < this.graph.vertexAt.length;
    const first = isKept ? this.firsts[place] : 0;
    const end = isKept ? this.firsts[place + 1] : 0;
    if (minSize === maxSize) {
      const small = first < end ? BigInt(this.counts[first]) : 0n;
      return [{ size: minSize, count: small + (this.largeCounts.get(place) ?? 0n) }];
    }
    const large = this.largeTerms.get(place)?.expand(maxSize);
    const rows = [];
    for (let at = first, size = minSize; at < end; at++, size++) {
      const count = BigInt(this.counts[at]) + (large?.[size] ?? 0n);
      if (count === 0n) break;
      rows.push({ size, count });
    }
    return rows;
  }

  private addSmall(place: number, held: number, pivots: number, count: number): boolean {
    if (pivots > MAX_SMALL_PIVOTS) return false;
    const { counts } = this;
    const { minSize, maxSize } = this.query;
    const ways = BINOMIALS[pivots];
    const base = this.firsts[place] + held - minSize;
    const least = Math.max(0, minSize - held);
    const most = Math.min(pivots, maxSize - held);
    for (let k = least; k <= most; k++) {
      if (counts[base + k] + count * ways[k] > Number.MAX_SAFE_INTEGER) return false;
    }
    for (let k = least; k <= most; k++) counts[base + k] += count * ways[k];
    return true;
  }

  private addLargeTerm(place: number, held: number, pivots: number, count: number): void {
    let sum = this.largeTerms.get(place);
    if (!sum) this.largeTerms.set(place, (sum = new TermSum()));
    sum.add(held, pivots, count);
  }

  private addLargeCount(place: number, pivots: number, chosen: number, count: number): void {
    const key = chosen * 2 ** 16 + pivots;
    let ways = this.largeBinomials.get(key);
    if (!ways) this.largeBinomials.set(key, (ways = binomial(pivots, chosen)));
    this.largeCounts.set(place, (this.largeCounts.get(place) ?? 0n) + ways * BigInt(count));
  }
}

/** A clique is no larger than its root and the root's candidates, which bounds a vertex's sizes. */
function makeRoom({ starts, ahead }: RankedGraph, { minSize, maxSize }: CountQuery): Uint32Array {
  const firsts = new Uint32Array(starts.length);
  for (let root = 0; root + 1 < starts.length; root++) {
    const largest = Math.min(maxSize, starts[root + 1] - starts[root] + 1);
    const sizes = largest - minSize + 1;
    if (sizes <= 0) continue;
    firsts[root + 1] = sizes;
    for (let at = starts[root]; at < starts[root + 1]; at++) {
      firsts[ahead[at] + 1] = Math.max(firsts[ahead[at] + 1], sizes);
    }
  }
  for (let place = 1; place < firsts.length; place++) firsts[place] += firsts[place - 1];
  return firsts;
}
