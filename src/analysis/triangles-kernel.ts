// Finds the triangles that each root owns: those whose other two vertices both come after it in a
// given order. The root's later neighbours are marked, and for each of them, v, the marked w > v
// among v's neighbours close a triangle. So each is met once, and a root's come out sorted.
//
// Where v's list is much the longer it is searched, not scanned. An edge then costs at most its
// smaller degree times a logarithm, in any order, and a hub is never read once per neighbour.
import { type Topology, degreeOf } from '../graph/snapshot.js';
import type { Kernel } from '../parallel/tasks.js';

export interface TriangleJob {
  readonly graph: Topology;
  /** Ascending. The default is every vertex. */
  readonly roots?: Int32Array;
  /** The running sum of the roots' degrees, from 0. Tasks are equal cuts of it, so hubs are split. */
  readonly starts: Int32Array;
  /** `roots` is id order with the roots moved to the front. Equal degrees go by id. */
  readonly order: 'id' | 'degree' | 'roots';
  /** A piece holds sorted triples of vertices, or pairs of a root and a part of its count. */
  readonly wanted: 'triples' | 'counts';
}

/** Neighbour slots in a task: few enough that its triangles fit the pool's look-ahead. */
export const TASK_SLOTS = 4096;
/** Numbers in a piece. */
const PIECE_LENGTH = 3 << 14;
/** List entries read between pauses: a millisecond or two. */
const STEPS_PER_TURN = 1 << 19;
/** A search of a long list costs about as much as scanning this many entries. */
const SEARCH_COST = 24;
/** Lists loaded ahead: enough to keep the memory busy, and few enough to stay in the cache. */
const PRELOAD_SLOTS = 64;
const CACHE_LINE_SLOTS = 16;

/** The first place in `sorted[low .. high)` that holds `value` or more, or else `high`. */
function lowerBound(sorted: Int32Array, low: number, high: number, value: number): number {
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

const bitOf = (bits: Int32Array, v: number): number => (bits[v >> 5] >>> v) & 1;

class TriangleFinder {
  private readonly offsets: Int32Array;
  private readonly neighbors: Int32Array;
  private readonly marks: Int32Array;
  private readonly isRoot: Int32Array;
  private readonly ends = new Int32Array(PRELOAD_SLOTS);
  private root = -1;
  /** The third vertices of one edge's triangles, descending. */
  private thirds = new Int32Array(0);
  private piece = new Int32Array(0);
  private length = 0;
  private steps = 0;

  constructor(private readonly job: TriangleJob) {
    this.offsets = job.graph.offsets;
    this.neighbors = job.graph.neighbors;
    this.marks = new Int32Array((job.graph.vertexCount >> 5) + 1);
    this.isRoot = new Int32Array(this.marks.length);
    for (const root of job.roots ?? []) this.isRoot[root >> 5] |= 1 << root;
  }

  *run(task: number): Generator<Int32Array | undefined> {
    const { starts } = this.job;
    const end = Math.min((task + 1) * TASK_SLOTS, starts[starts.length - 1]);
    for (let slot = task * TASK_SLOTS; slot < end;) {
      slot = this.advance(slot, end);
      const isDue = this.length >= PIECE_LENGTH || (slot === end && this.length > 0);
      const piece = isDue ? this.piece.slice(0, this.length) : undefined;
      if (isDue) this.length = 0;
      yield piece;
    }
  }

  /** Works from `slot` until `end`, a full piece or a pause, and returns where it got to. */
  private advance(slot: number, end: number): number {
    const { roots, starts } = this.job;
    let index = lowerBound(starts, 0, starts.length, slot + 1) - 1;
    this.steps = 0;
    while (slot < end && this.length < PIECE_LENGTH && this.steps < STEPS_PER_TURN) {
      while (starts[index + 1] <= slot) index++;
      const root = roots ? roots[index] : index;
      if (root !== this.root) this.moveTo(root);
      const shift = this.offsets[root] - starts[index];
      const stop = Math.min(end, starts[index + 1], slot + PRELOAD_SLOTS);
      this.preload(slot + shift, stop + shift);
      slot = this.visit(slot + shift, stop + shift) - shift;
    }
    return slot;
  }

  private comesAfter(w: number, root: number): boolean {
    const { job } = this;
    if (job.order === 'id') return w > root;
    if (job.order === 'roots') return w > root || bitOf(this.isRoot, w) === 0;
    return (degreeOf(job.graph, w) - degreeOf(job.graph, root) || w - root) > 0;
  }

  private moveTo(root: number): void {
    const { offsets, neighbors, marks, root: old } = this;
    if (old >= 0) {
      for (let at = offsets[old]; at < offsets[old + 1]; at++) marks[neighbors[at] >> 5] = 0;
    }
    for (let at = offsets[root]; at < offsets[root + 1]; at++) {
      const w = neighbors[at];
      if (this.comesAfter(w, root)) marks[w >> 5] |= 1 << w;
    }
    this.root = root;
    const degree = offsets[root + 1] - offsets[root];
    if (degree > this.thirds.length) this.thirds = new Int32Array(2 * degree);
  }

  /** Loads the lists that are about to be used: independent loads overlap their cache misses. */
  private preload(at: number, end: number): void {
    const { offsets, neighbors, marks, ends } = this;
    let count = 0;
    for (; at < end; at++) {
      ends[count] = neighbors[at];
      count += bitOf(marks, neighbors[at]);
    }
    for (let i = 0; i < count; i++) ends[i] = offsets[ends[i] + 1] - 1;
    let sum = 0;
    for (let i = 0; i < count; i++) {
      sum ^= neighbors[ends[i]] ^ neighbors[Math.max(0, ends[i] - CACHE_LINE_SLOTS)];
    }
    // Stored so that the loads are not optimized away.
    ends[0] = sum;
  }

  /** Visits the root's neighbours from place `at`, as far as `advance` allows. */
  private visit(at: number, end: number): number {
    const { neighbors, marks } = this;
    const isListing = this.job.wanted === 'triples';
    let total = 0;
    for (; at < end && this.length < PIECE_LENGTH && this.steps < STEPS_PER_TURN; at++) {
      if (bitOf(marks, neighbors[at]) === 0) continue;
      const count = this.findThirds(at);
      if (isListing) this.addTriples(neighbors[at], count);
      else total += count;
    }
    if (total > 0) {
      this.reserve(2);
      this.piece[this.length++] = this.root;
      this.piece[this.length++] = total;
    }
    return at;
  }

  /** Fills `thirds` for the edge from the root to its neighbour at place `at`, and counts them. */
  private findThirds(at: number): number {
    const { offsets, neighbors, marks, thirds } = this;
    const rootEnd = offsets[this.root + 1];
    const candidates = rootEnd - at - 1;
    if (candidates === 0) return 0;
    const v = neighbors[at];
    const start = offsets[v];
    const end = offsets[v + 1];
    const scanLimit = candidates * SEARCH_COST;
    let count = 0;
    if (end - start <= scanLimit || neighbors[end - scanLimit] < v) {
      // Backwards, since only the end of the list can hold a w > v.
      let next = end - 1;
      for (let w; next >= start && (w = neighbors[next]) > v; next--) {
        // Always stored, and kept only if marked: the test would be an unpredictable branch.
        thirds[count] = w;
        count += bitOf(marks, w);
      }
      this.steps += SEARCH_COST + end - next;
      return count;
    }
    for (let place = rootEnd - 1; place > at; place--) {
      const w = neighbors[place];
      if (bitOf(marks, w) === 0) continue;
      const found = lowerBound(neighbors, start, end - 1, w);
      if (neighbors[found] === w) thirds[count++] = w;
    }
    this.steps += scanLimit;
    return count;
  }

  private addTriples(v: number, count: number): void {
    this.reserve(3 * count);
    const { piece, thirds, root } = this;
    const low = Math.min(root, v);
    const high = Math.max(root, v);
    for (let i = count - 1, to = this.length; i >= 0; i--, to += 3) {
      piece[to] = low;
      piece[to + 1] = Math.min(high, thirds[i]);
      piece[to + 2] = Math.max(high, thirds[i]);
    }
    this.length += 3 * count;
  }

  private reserve(more: number): void {
    if (this.length + more <= this.piece.length) return;
    const larger = new Int32Array(2 * (this.length + more));
    larger.set(this.piece);
    this.piece = larger;
  }
}

export const triangleKernel: Kernel<TriangleJob, Int32Array> = {
  worker: 'triangles',
  pausesOften: true,
  open(job) {
    const finder = new TriangleFinder(job);
    return (task) => finder.run(task);
  },
};
