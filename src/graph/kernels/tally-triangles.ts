// Tallies, for each vertex, the triangles that a batch's edges close.
//
// Each edge sees only the graph before it (see adjacency.ts), so a triangle is met exactly once:
// at its last edge. Edges are sorted by anchor. A group marks its anchor's neighbours once, and each
// of its edges scans the other end's list for marks.
import type { Lists } from '../adjacency.js';
import { HUB_DEGREE } from '../hub-index.js';
import { BLOCK } from '../prefetch.js';
import { EDGES_PER_CHUNK, loadLists } from './load-lists.js';

/** One thread's results. */
export interface Tally {
  /** Triangles for each vertex. One has at most as many as there are edges, so 32 bits do. */
  triangles: Int32Array;
  /** The vertices with a tally, if the job lists them. */
  touched: Int32Array;
  /** Edges left for the hub index, because one end's list is far longer than the other's. */
  deferred: Int32Array;
  /** How many there are of each, at TOUCHED and DEFERRED. */
  readonly sizes: Int32Array;
}
export const TOUCHED = 0;
export const DEFERRED = 1;

export interface TriangleJob extends Lists {
  readonly edges: Int32Array;
  readonly lengths: Int32Array;
  readonly count: number;
  readonly listsTouched: boolean;
  readonly marks: readonly Int32Array[];
  readonly tallies: readonly Tally[];
}

/** A hash look-up costs about as much as passing this many list entries. */
const LOOKUP_COST = 32;

const isLopsided = (long: number, short: number): boolean =>
  long >= HUB_DEGREE && long > LOOKUP_COST * short;

/** Third corners wait here, so that adding them up is a tight loop whose misses overlap. */
const FLUSH_AT = 2048;
let corners = new Int32Array(4 * FLUSH_AT);

export function tallyTriangles(job: TriangleJob, chunk: number, thread: number): void {
  const { headers, slots, edges, lengths, listsTouched } = job;
  const marks = job.marks[thread];
  const tally = job.tallies[thread];
  const chunkEnd = 2 * Math.min(job.count, (chunk + 1) * EDGES_PER_CHUNK);
  let waiting = 0;

  for (let i = 2 * chunk * EDGES_PER_CHUNK, loadedTo = i; i < chunkEnd;) {
    const u = edges[i];
    let groupEnd = i;
    let toScan = 0;
    for (; groupEnd < chunkEnd && edges[groupEnd] === u; groupEnd += 2) {
      toScan += lengths[groupEnd + 1];
    }
    const isHubGroup = isLopsided(lengths[groupEnd - 2], toScan);
    let marked = 0;

    for (; i < groupEnd; i += 2) {
      if (i === loadedTo) {
        loadedTo = Math.min(chunkEnd, i + BLOCK);
        loadLists(job, edges, i, loadedTo, 1);
      }
      const lengthU = lengths[i];
      const lengthV = lengths[i + 1];
      if (lengthU === 0 || lengthV === 0) continue;
      if (isHubGroup || isLopsided(lengthV, lengthU)) {
        tally.deferred[tally.sizes[DEFERRED]++] = i;
        continue;
      }
      mark(marks, slots, headers[2 * u] + marked, headers[2 * u] + lengthU);
      marked = lengthU;

      if (waiting > FLUSH_AT || waiting + lengthV > corners.length) {
        addCorners(tally, waiting, listsTouched);
        waiting = 0;
        if (lengthV > corners.length) corners = new Int32Array(2 * lengthV);
      }
      const v = edges[i + 1];
      const found = collect(marks, slots, headers[2 * v], lengthV, corners, waiting) - waiting;
      waiting += found;
      // The ends need no listing: their degrees changed, so they are settled anyway.
      tally.triangles[u] += found;
      if (found > 0) tally.triangles[v] += found;
    }
    unmark(marks, slots, headers[2 * u], headers[2 * u] + marked);
  }
  addCorners(tally, waiting, listsTouched);
}

function mark(marks: Int32Array, slots: Int32Array, start: number, end: number): void {
  for (let i = start; i < end; i++) {
    const w = slots[i];
    marks[w >> 5] |= 1 << w;
  }
}

function unmark(marks: Int32Array, slots: Int32Array, start: number, end: number): void {
  for (let i = start; i < end; i++) marks[slots[i] >> 5] = 0;
}

/** Appends a list's marked entries to `found`, with no branch to mispredict. */
function collect(
  marks: Int32Array,
  slots: Int32Array,
  start: number,
  length: number,
  found: Int32Array,
  size: number,
): number {
  for (let i = start, end = start + length; i < end; i++) {
    const w = slots[i];
    found[size] = w;
    size = (size + ((marks[w >> 5] >>> w) & 1)) | 0;
  }
  return size;
}

function addCorners(tally: Tally, count: number, listsTouched: boolean): void {
  const { triangles } = tally;
  const found = corners;
  if (listsTouched) for (let i = 0; i < count; i++) addCorner(tally, found[i]);
  else for (let i = 0; i < count; i++) triangles[found[i]]++;
}

export function addCorner(tally: Tally, w: number): void {
  if (tally.triangles[w]++ === 0) tally.touched[tally.sizes[TOUCHED]++] = w;
}
