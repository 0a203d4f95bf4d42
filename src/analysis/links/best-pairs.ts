import { PairList, type ScoredPairs } from './pair-list.js';

/**
 * The best `limit` pairs offered so far: by falling score, then `u`, then `v`. It is a heap with
 * the worst pair at the root, and grows on demand, so a huge limit costs nothing by itself.
 */
export class BestPairs {
  /** The worst score kept once the heap is full, and -1 until then. */
  cutoff = -1;
  private readonly heap = new PairList();
  private readonly limit: number;

  constructor(limit: number) {
    this.limit = limit;
  }

  get isFull(): boolean {
    return this.heap.size === this.limit;
  }

  /** The pair that the next one to enter a full heap pushes out. */
  get worst(): [u: number, v: number] {
    return [this.heap.ends[0], this.heap.ends[1]];
  }

  accepts(u: number, v: number, score: number): boolean {
    return score > this.cutoff || (score === this.cutoff && this.beats(u, v, score, 0));
  }

  offer(u: number, v: number, score: number): void {
    if (!this.isFull) this.rise(u, v, score);
    else if (this.accepts(u, v, score)) this.sink(u, v, score);
    if (this.isFull) this.cutoff = this.heap.scores[0];
  }

  offerAll({ ends, scores }: ScoredPairs): void {
    for (let i = 0; i < scores.length; i++) this.offer(ends[2 * i], ends[2 * i + 1], scores[i]);
  }

  clear(): void {
    this.heap.size = 0;
    this.cutoff = -1;
  }

  /** In no order. */
  forEach(visit: (u: number, v: number) => void): void {
    const { ends, size } = this.heap;
    for (let i = 0; i < size; i++) visit(ends[2 * i], ends[2 * i + 1]);
  }

  /** A copy of the pairs whose `u` is at least `first`, in no order. */
  copyFrom(first: number): ScoredPairs {
    const { heap } = this;
    const list = new PairList();
    for (let i = 0; i < heap.size; i++) {
      if (heap.ends[2 * i] >= first) list.copy(list.extend(1), heap, i);
    }
    return list.pairs();
  }

  /** Empties the heap onto the end of `list`, best first. */
  drainInto(list: PairList): void {
    const { heap } = this;
    const start = list.extend(heap.size);
    while (heap.size > 0) {
      const last = --heap.size;
      list.copy(start + last, heap, 0);
      this.sink(heap.ends[2 * last], heap.ends[2 * last + 1], heap.scores[last]);
    }
    this.cutoff = -1;
  }

  drain(): ScoredPairs {
    const list = new PairList();
    this.drainInto(list);
    return list.pairs();
  }

  private beats(u: number, v: number, score: number, slot: number): boolean {
    const { ends, scores } = this.heap;
    if (score !== scores[slot]) return score > scores[slot];
    return u !== ends[2 * slot] ? u < ends[2 * slot] : v < ends[2 * slot + 1];
  }

  /** Adds the pair at the bottom and moves it up to its place. */
  private rise(u: number, v: number, score: number): void {
    const { heap } = this;
    let slot = heap.extend(1);
    while (slot > 0) {
      const parent = (slot - 1) >> 1;
      if (this.beats(u, v, score, parent)) break;
      heap.copy(slot, heap, parent);
      slot = parent;
    }
    heap.set(slot, u, v, score);
  }

  /** Replaces the root with the pair and moves it down to its place. */
  private sink(u: number, v: number, score: number): void {
    const { heap } = this;
    const { ends, scores, size } = heap;
    let slot = 0;
    for (let child = 1; child < size; child = 2 * slot + 1) {
      const hasSibling = child + 1 < size;
      if (
        hasSibling &&
        this.beats(ends[2 * child], ends[2 * child + 1], scores[child], child + 1)
      ) {
        child++;
      }
      if (!this.beats(u, v, score, child)) break;
      heap.copy(slot, heap, child);
      slot = child;
    }
    heap.set(slot, u, v, score);
  }
}
