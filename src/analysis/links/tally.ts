/** Few enough entries that their slots stay in the first-level cache. */
const BLOCK = 128;

/**
 * For one vertex, the common neighbours it has with each vertex met so far, and their weights.
 * Those vertices get the slots 1 to `size` as they turn up, so that only `slotOf` is touched at
 * random, and only as much of the other arrays as is used ever takes memory.
 */
export class Tally {
  size = 0;
  /** Keeps the loads of `preload` alive. */
  protected preloaded = 0;
  readonly vertexAt: Int32Array;
  readonly counts: Int32Array;
  /** The sums of the weights' high and low parts, side by side. */
  private readonly sums: Float64Array;
  private readonly slotOf: Int32Array;

  constructor(vertexCount: number, isWeighted: boolean) {
    this.slotOf = new Int32Array(vertexCount);
    this.vertexAt = new Int32Array(vertexCount + 1);
    this.counts = new Int32Array(vertexCount + 1);
    this.sums = new Float64Array(isWeighted ? 2 * (vertexCount + 1) : 0);
  }

  /** Counts one common neighbour for each vertex in `list[start .. end)`. */
  count(list: Int32Array, start: number, end: number): void {
    for (let block = start; block < end; block += BLOCK) {
      const stop = this.preload(list, block, end);
      for (let i = block; i < stop; i++) this.counts[this.claim(list[i])]++;
    }
  }

  /** The same, for a common neighbour that has a weight. */
  weigh(list: Int32Array, start: number, end: number, high: number, low: number): void {
    const { counts, sums } = this;
    for (let block = start; block < end; block += BLOCK) {
      const stop = this.preload(list, block, end);
      for (let i = block; i < stop; i++) {
        const slot = this.claim(list[i]);
        counts[slot]++;
        sums[2 * slot] += high;
        sums[2 * slot + 1] += low;
      }
    }
  }

  weightAt(slot: number): number {
    return this.sums[2 * slot] + this.sums[2 * slot + 1];
  }

  clear(): void {
    const { slotOf, vertexAt, size } = this;
    for (let slot = 1; slot <= size; slot++) slotOf[vertexAt[slot]] = 0;
    this.counts.fill(0, 1, size + 1);
    this.sums.fill(0, 2, 2 * size + 2);
    this.size = 0;
  }

  /** Loads a block's slots before they are used, so that their cache misses overlap. */
  private preload(list: Int32Array, start: number, end: number): number {
    const { slotOf } = this;
    const stop = Math.min(start + BLOCK, end);
    let loaded = 0;
    for (let i = start; i < stop; i++) loaded |= slotOf[list[i]];
    this.preloaded = loaded;
    return stop;
  }

  /** Without a branch: whether a vertex is new cannot be predicted, and a miss stalls the loads. */
  private claim(vertex: number): number {
    const known = this.slotOf[vertex];
    const ifNew = (known - 1) >> 31;
    this.size -= ifNew;
    const slot = known | (this.size & ifNew);
    this.slotOf[vertex] = slot;
    this.vertexAt[slot] = vertex;
    return slot;
  }
}
