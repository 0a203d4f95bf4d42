// Sums over all vertices that never drift. Each vertex's term is an integer (clustering is in fixed
// point), so the sums are the same whatever order terms were added and taken away in.

/** A term is split at this factor, so that doubles can add millions of them without rounding. */
const SPLIT = 2 ** 30;
const SPLIT_BITS = 30n;

const CORNERS = 0;
const WEDGES_HIGH = 1;
const WEDGES_LOW = 2;
const CLUSTERING_HIGH = 3;
const CLUSTERING_LOW = 4;
export const MAX_DEGREE = 5;
export const SUM_FIELDS = 6;

/** Parts below SPLIT stay exact in a double for 2^23 terms. */
const TERMS_PER_CARRY = 2 ** 20;

export class VertexSums {
  /** Three a triangle. */
  private corners = 0;
  private wedges = 0n;
  /** In units of 2^-60. */
  private clustering = 0n;
  private readonly pending = new Float64Array(SUM_FIELDS);
  private pendingTerms = 0;
  private readonly oneDegree = new Int32Array(1);
  private readonly oneCount = new Float64Array(1);
  private readonly oneTerm = new Float64Array(SUM_FIELDS);

  /** Writes the SUM_FIELDS partial sums of vertices `from` to `to` into `sums` at `at`. */
  static sumRange(
    degrees: Int32Array,
    triangles: Float64Array,
    from: number,
    to: number,
    sums: Float64Array,
    at: number,
  ): void {
    let corners = 0;
    let wedgesHigh = 0;
    let wedgesLow = 0;
    let clusteringHigh = 0;
    let clusteringLow = 0;
    let maxDegree = 0;
    for (let v = from; v < to; v++) {
      const degree = degrees[v];
      const wedges = degree * (degree - 1.0) * 0.5;
      if (wedges < SPLIT) {
        wedgesLow += wedges;
      } else {
        wedgesHigh += Math.floor(wedges / SPLIT);
        wedgesLow += wedges % SPLIT;
      }
      // With no wedge there is no triangle, and any divisor but 0 will do.
      const scaled = (triangles[v] / (wedges + ((degree - 2) >>> 31))) * SPLIT;
      const high = Math.floor(scaled);
      clusteringHigh += high;
      clusteringLow += Math.floor((scaled - high) * SPLIT);
      corners += triangles[v];
      if (degree > maxDegree) maxDegree = degree;
    }
    sums[at + CORNERS] = corners;
    sums[at + WEDGES_HIGH] = wedgesHigh;
    sums[at + WEDGES_LOW] = wedgesLow;
    sums[at + CLUSTERING_HIGH] = clusteringHigh;
    sums[at + CLUSTERING_LOW] = clusteringLow;
    sums[at + MAX_DEGREE] = maxDegree;
  }

  /** Adds what `sumRange` wrote. */
  addRange(sums: Float64Array, at: number): void {
    const join = (high: number, low: number): bigint =>
      (BigInt(sums[at + high]) << SPLIT_BITS) + BigInt(sums[at + low]);
    this.corners += sums[at + CORNERS];
    this.wedges += join(WEDGES_HIGH, WEDGES_LOW);
    this.clustering += join(CLUSTERING_HIGH, CLUSTERING_LOW);
  }

  /** Adds one vertex's term, or with a `sign` of -1 takes it away. */
  addVertex(degree: number, triangles: number, sign: number): void {
    if (degree < 2) return;
    const { oneDegree, oneCount, oneTerm, pending } = this;
    oneDegree[0] = degree;
    oneCount[0] = triangles;
    VertexSums.sumRange(oneDegree, oneCount, 0, 1, oneTerm, 0);
    for (let field = 0; field < MAX_DEGREE; field++) pending[field] += sign * oneTerm[field];
    if (++this.pendingTerms === TERMS_PER_CARRY) this.carry();
  }

  figures(vertices: number): {
    triangles: number;
    averageClustering: number;
    transitivity: number;
  } {
    this.carry();
    return {
      triangles: this.corners / 3,
      averageClustering: vertices ? Number(this.clustering) / SPLIT ** 2 / vertices : 0,
      transitivity: this.wedges ? this.corners / Number(this.wedges) : 0,
    };
  }

  private carry(): void {
    this.addRange(this.pending, 0);
    this.pending.fill(0);
    this.pendingTerms = 0;
  }
}
