// Truss numbers by peeling. At level k, the edges that have k triangles left or fewer are taken away,
// and then those that this brings down to k, until none is. They have truss k + 2.
import { shared } from '../../graph/memory/shared-memory.js';
import { maxDegreeOf } from '../lists.js';
import { ENTRIES_PER_STEP, type Steps } from '../steps.js';
import type { EdgeIndex } from './edge-index.js';
import { EdgeSlot, Header, MOST_TASKS, SEGMENT_EDGES, Task } from './layout.js';
import type { EdgeWorkshop } from './workshop.js';

/** The truss of an edge in no triangle. */
const LEAST_TRUSS = 2;

const TASKS_PER_CHUNK = 64;
const SWEPT_PER_CHUNK = 16;

/** A round's pairs stay in the cache, unless one edge alone can have more. */
const pairRoomFor = ({ graph }: EdgeIndex): number => Math.max(1 << 18, maxDegreeOf(graph));

/** The lengths of the arrays that a peeling of so many edges takes. */
function wordsFor(index: EdgeIndex, edgeCount: number): Map<EdgeSlot, number> {
  return new Map([
    [EdgeSlot.Ends, 2 * edgeCount],
    [EdgeSlot.Counts, edgeCount],
    [EdgeSlot.Headers, Header.Words * index.graph.vertexCount],
    [EdgeSlot.Lists, 4 * edgeCount],
    [EdgeSlot.Queue, edgeCount],
    [EdgeSlot.Waiting, Math.ceil(edgeCount / 2)],
    [EdgeSlot.Segments, 2 * Math.ceil(edgeCount / SEGMENT_EDGES)],
    [EdgeSlot.Tasks, 3 * MOST_TASKS * Task.Words],
    [EdgeSlot.Pairs, 4 * pairRoomFor(index)],
    [EdgeSlot.Littered, 2 * MOST_TASKS],
  ]);
}

/** The most that it can need: that is, if every edge is in a triangle. */
export const peelingBytes = (index: EdgeIndex): number =>
  [...wordsFor(index, index.edgeCount).values()].reduce((bytes, words) => bytes + 4 * words, 0);

/** A truss of 2^16 would take more edges than a snapshot has. */
export function* peel(
  shop: EdgeWorkshop,
  index: EdgeIndex,
  triangles: Int32Array,
  advance: (done: number) => void,
): Steps<Uint16Array> {
  const { board, kernels } = shop;
  const edgeCount = countPositive(triangles);
  const arrays: Partial<Record<EdgeSlot, Int32Array>> = {};
  for (const [slot, words] of wordsFor(index, edgeCount)) arrays[slot] = shop.array(slot, words);
  const counts = arrays[EdgeSlot.Counts]!;
  const segments = arrays[EdgeSlot.Segments]!;
  board[EdgeSlot.PairRoom] = arrays[EdgeSlot.Pairs]!.length / 4;
  arrays[EdgeSlot.Headers]!.fill(0);
  listEdgesInTriangles(index, triangles, arrays[EdgeSlot.Ends]!, counts);
  yield* passOver(edgeCount, kernels.measureLists);
  kernels.layOutLists();
  yield* passOver(edgeCount, kernels.fillLists);
  kernels.beginWaiting(edgeCount);

  const levelEnds: number[] = [];
  for (let level = 1, turn = 0; board[EdgeSlot.QueueLength] < edgeCount;) {
    board[EdgeSlot.Level] = level;
    shop.crew.run('queueWeakEdges', segments.length / 2);
    if (board[EdgeSlot.QueueLength] === turn) {
      level = leastCount(segments);
      continue;
    }
    turn = yield* peelLevel(shop, turn, edgeCount, advance);
    levelEnds[level++] = board[EdgeSlot.QueueLength];
  }
  advance(1);
  return trussOf(triangles, counts, arrays[EdgeSlot.Queue]!, levelEnds);
}

/** Peels the queue from `turn` on, until it has no more. Returns the next turn. */
function* peelLevel(
  shop: EdgeWorkshop,
  turn: number,
  edgeCount: number,
  advance: (done: number) => void,
): Steps<number> {
  const { board, kernels } = shop;
  let fellLast: (() => void) | undefined;
  // Once all edges are queued, no truss is left to find.
  for (let side = 0; board[EdgeSlot.QueueLength] < edgeCount; side = 1 - side) {
    const waiting = board[EdgeSlot.QueueLength] - turn;
    if (waiting === 0 && !fellLast) break;
    // With nothing to fell meanwhile, it leaves half for the round that will have.
    const count = kernels.planRound(side, turn, fellLast ? waiting : Math.ceil(waiting / 2));
    const firstTask = side * MOST_TASKS;
    shop.share('findTriangles', firstTask, firstTask + count, TASKS_PER_CHUNK, fellLast);
    shop.share('sweepLists', 0, board[EdgeSlot.LitteredCount], SWEPT_PER_CHUNK);
    board[EdgeSlot.LitteredCount] = 0;
    const first = turn;
    fellLast = count === 0 ? undefined : (): void => kernels.fellTriangles(side, first, count);
    turn += count;
    advance(turn / edgeCount);
    yield;
  }
  return turn;
}

function* passOver(edgeCount: number, kernel: (first: number, end: number) => void): Steps<void> {
  for (let first = 0; first < edgeCount; first += ENTRIES_PER_STEP) {
    kernel(first, Math.min(first + ENTRIES_PER_STEP, edgeCount));
    yield;
  }
}

function countPositive(values: Int32Array): number {
  let count = 0;
  for (let i = 0; i < values.length; i++) count += -values[i] >>> 31;
  return count;
}

function listEdgesInTriangles(
  { graph: { offsets, neighbors }, firsts }: EdgeIndex,
  triangles: Int32Array,
  ends: Int32Array,
  counts: Int32Array,
): void {
  for (let u = 0, edge = 0, kept = 0; kept < counts.length; edge++) {
    while (firsts[u + 1] <= edge) u++;
    ends[2 * kept] = u;
    ends[2 * kept + 1] = neighbors[offsets[u + 1] - firsts[u + 1] + edge];
    counts[kept] = triangles[edge];
    kept += -triangles[edge] >>> 31;
  }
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
  const truss = shared(Uint16Array, triangles.length).fill(LEAST_TRUSS);
  for (let edge = 0, peeled = 0; peeled < levels.length; edge++) {
    const isPeeled = -triangles[edge] >>> 31;
    truss[edge] = LEAST_TRUSS + isPeeled * levels[peeled];
    peeled += isPeeled;
  }
  return truss;
}
