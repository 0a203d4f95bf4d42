// Truss numbers by peeling. At level k, the edges that have k triangles left or fewer are taken away,
// and then those that this brings down to k, until none is. They have truss k + 2.
import { shared } from '../../graph/memory/shared-memory.js';
import type { Steps } from '../steps.js';
import type { EdgeLists } from './edge-lists.js';
import { EdgeSlot, SEGMENT_EDGES } from './layout.js';

/** The truss of an edge in no triangle. */
export const LEAST_TRUSS = 2;

/** Lists are swept between two jobs, so a job must not leave them too much litter. */
const PEELED_PER_JOB = 1 << 13;
const PEELED_PER_CHUNK = 32;
const SWEPT_PER_CHUNK = 16;

/** For each edge: two counts, its ends, two entries, its turn, and its place among the waiting. */
export const peelingBytes = (vertexCount: number, edgeCount: number): number =>
  4 * vertexCount + (8 + 8 + 16 + 4 + 2) * edgeCount + 8 * Math.ceil(edgeCount / SEGMENT_EDGES);

/** It overwrites `ends` and every array after that. A truss of 2^16 would take 2^31 edges. */
export function* peel(
  lists: EdgeLists,
  triangles: Int32Array,
  ends: Int32Array,
  advance: (done: number) => void,
): Steps<Uint16Array> {
  const { board, headers } = lists;
  // Only edges in triangles take part. They are numbered anew, in the same order.
  const edgeCount = keepEdgesInTriangles(ends, triangles);
  lists.nextByte = ends.byteOffset;
  lists.array(EdgeSlot.Ends, 2 * edgeCount);
  const counts = lists.array(EdgeSlot.Counts, edgeCount);
  copyPositive(triangles, counts);
  headers.fill(0);
  yield* lists.build(edgeCount, 2);

  const segmentCount = Math.ceil(edgeCount / SEGMENT_EDGES);
  const queue = lists.array(EdgeSlot.Queue, edgeCount);
  const segments = lists.array(EdgeSlot.Segments, 2 * segmentCount);
  lists.array(EdgeSlot.Waiting, Math.ceil(edgeCount / 2));
  lists.array(EdgeSlot.Littered, board[EdgeSlot.VertexCount]);
  lists.kernels.beginWaiting(edgeCount);

  const levelEnds: number[] = [];
  for (let level = 1, turn = 0; board[EdgeSlot.QueueLength] < edgeCount;) {
    board[EdgeSlot.Level] = level;
    lists.run('queueWeakEdges', 0, segmentCount, 1);
    if (board[EdgeSlot.QueueLength] === turn) {
      level = leastCount(segments);
      continue;
    }
    // Once all edges are queued, no truss is left to find.
    for (let queued; turn < (queued = board[EdgeSlot.QueueLength]) && queued < edgeCount; yield) {
      const end = Math.min(queued, turn + PEELED_PER_JOB);
      giveTurns(counts, queue, turn, end);
      lists.run('peelEdges', turn, end, PEELED_PER_CHUNK);
      lists.run('sweepLists', 0, board[EdgeSlot.LitteredCount], SWEPT_PER_CHUNK);
      board[EdgeSlot.LitteredCount] = 0;
      turn = end;
      advance(turn / edgeCount);
    }
    levelEnds[level++] = board[EdgeSlot.QueueLength];
  }
  advance(1);
  return trussOf(triangles, counts, queue, levelEnds);
}

function keepEdgesInTriangles(ends: Int32Array, triangles: Int32Array): number {
  let kept = 0;
  for (let edge = 0; edge < triangles.length; edge++) {
    ends[2 * kept] = ends[2 * edge];
    ends[2 * kept + 1] = ends[2 * edge + 1];
    kept += -triangles[edge] >>> 31;
  }
  return kept;
}

function copyPositive(from: Int32Array, to: Int32Array): void {
  for (let i = 0, kept = 0; kept < to.length; i++) {
    to[kept] = from[i];
    kept += -from[i] >>> 31;
  }
}

function giveTurns(counts: Int32Array, queue: Int32Array, first: number, end: number): void {
  for (let turn = first; turn < end; turn++) counts[queue[turn]] = ~turn;
}

function leastCount(segments: Int32Array): number {
  let least = segments[1];
  for (let at = 3; at < segments.length; at += 2) least = Math.min(least, segments[at]);
  return least;
}

/** `levels` is scratch, for each peeled edge. `levelEnds` has a hole for a level that took none. */
function trussOf(
  triangles: Int32Array,
  levels: Int32Array,
  queue: Int32Array,
  levelEnds: number[],
): Uint16Array {
  let first = 0;
  levelEnds.forEach((end, level) => {
    for (let turn = first; turn < end; turn++) levels[queue[turn]] = level;
    first = end;
  });
  const truss = shared(Uint16Array, triangles.length);
  for (let edge = 0, peeled = 0; edge < truss.length; edge++) {
    truss[edge] = LEAST_TRUSS + (triangles[edge] > 0 ? levels[peeled++] : 0);
  }
  return truss;
}
