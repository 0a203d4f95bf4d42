// Each edge's triangles and truss number. Edges are numbered in id order.
import type { Topology } from '../../graph/snapshot.js';
import { type RunOptions, threadCountOf } from '../../parallel/tasks.js';
import { type Steps, takeSteps } from '../steps.js';
import { EDGES_PER_STEP, EdgeLists } from './edge-lists.js';
import { EdgeSlot, Header } from './layout.js';
import { peelingBytes, peel } from './peel.js';

export interface EdgeFigures {
  readonly triangles: Int32Array;
  readonly truss?: Uint16Array;
}

/** For each edge: its count, its ends, and its entry in one list. */
const COUNTING_BYTES = 4 + 8 + 8;

const EDGES_PER_CHUNK = 1 << 9;
/** An edge can have thousands of triangles, so fewer are counted at a step. */
const COUNTED_PER_STEP = 1 << 15;

/** The share of the progress that counting makes, where a peeling follows. */
const COUNTING_SHARE = 1 / 4;

export async function edgeFigures(
  graph: Topology,
  options: RunOptions & { truss?: boolean },
): Promise<EdgeFigures> {
  const { vertexCount, offsets } = graph;
  const { truss, onProgress } = options;
  const edgeCount = offsets[vertexCount] / 2;
  const bytes = truss ? peelingBytes(vertexCount, edgeCount) : COUNTING_BYTES * edgeCount;
  options.signal?.throwIfAborted();
  const lists = new EdgeLists(vertexCount, edgeCount, bytes, threadCountOf(options));
  const share = truss ? COUNTING_SHARE : 1;
  const advance = (done: number): void => onProgress?.(Math.round(done * edgeCount), edgeCount);

  function* steps(): Steps<EdgeFigures> {
    const triangles = lists.array(EdgeSlot.Counts, edgeCount);
    const ends = lists.array(EdgeSlot.Ends, 2 * edgeCount);
    for (let u = 0, next = 0; u < vertexCount; yield) {
      [u, next] = listEnds(graph, lists.headers, ends, u, next);
    }
    yield* count(lists, edgeCount, (done) => advance(share * done));
    if (!truss) return { triangles };
    const onPeeled = (done: number): void => advance(share + (1 - share) * done);
    return { triangles, truss: yield* peel(lists, triangles, ends, onPeeled) };
  }
  return takeSteps(steps(), options.signal).finally(() => lists.close());
}

/** Lists a step's worth of edges from `u`'s on, and notes the degrees. Returns where to go on. */
function listEnds(
  { vertexCount, offsets, neighbors }: Topology,
  headers: Int32Array,
  ends: Int32Array,
  u: number,
  next: number,
): [u: number, next: number] {
  for (const enough = next + EDGES_PER_STEP; u < vertexCount && next < enough; u++) {
    const end = offsets[u + 1];
    headers[Header.Words * u + Header.Start] = end - offsets[u];
    let at = offsets[u];
    while (at < end && neighbors[at] < u) at++;
    for (; at < end; at++, next += 2) {
      ends[next] = u;
      ends[next + 1] = neighbors[at];
    }
  }
  return [u, next];
}

function* count(lists: EdgeLists, edgeCount: number, advance: (done: number) => void): Steps<void> {
  lists.run('orientEdges', 0, edgeCount, EDGES_PER_STEP);
  yield* lists.build(edgeCount, 1);
  for (let first = 0; first < edgeCount; first += COUNTED_PER_STEP) {
    const end = Math.min(first + COUNTED_PER_STEP, edgeCount);
    lists.run('countTriangles', first, end, EDGES_PER_CHUNK);
    advance(end / edgeCount);
    yield;
  }
}
