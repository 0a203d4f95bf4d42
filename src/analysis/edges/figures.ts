// Each edge's triangles and truss number.
import { type RunOptions, threadCountOf } from '../../parallel/tasks.js';
import { type Steps, takeSteps } from '../steps.js';
import type { EdgeIndex } from './edge-index.js';
import { EdgeSlot } from './layout.js';
import { peel, peelingBytes } from './peel.js';
import { EdgeWorkshop } from './workshop.js';

/** By the edges' numbers. */
export interface EdgeFigures {
  readonly triangles: Int32Array;
  readonly truss?: Uint16Array;
}

const ENTRIES_PER_CHUNK = 1 << 10;
const ENTRIES_PER_STEP = 1 << 17;

/** Fewer edges are done sooner than a worker starts. */
const LEAST_EDGES_FOR_WORKERS = 1 << 17;

/** The share of the progress that counting makes, where a peeling follows. */
const COUNTING_SHARE = 1 / 4;

/** In whole cache lines, so that no two threads' bitmaps share one. */
const bitmapWords = (vertexCount: number): number => 16 * Math.ceil(vertexCount / 512);

export async function edgeFigures(
  index: EdgeIndex,
  options: RunOptions & { truss?: boolean },
): Promise<EdgeFigures> {
  const { edgeCount, graph } = index;
  const { truss, signal, onProgress } = options;
  const threads = threadCountOf(options);
  const countingWords =
    2 * edgeCount + 2 * graph.vertexCount + threads * bitmapWords(graph.vertexCount);
  const bytes = 4 * edgeCount + Math.max(4 * countingWords, truss ? peelingBytes(index) : 0);
  const chunksBeforeStarting = edgeCount < LEAST_EDGES_FOR_WORKERS ? undefined : 0;
  const shop = new EdgeWorkshop(bytes, { threads, chunksBeforeStarting });
  const share = truss ? COUNTING_SHARE : 1;
  const advance = (done: number): void => onProgress?.(Math.round(done * edgeCount), edgeCount);

  function* steps(): Steps<EdgeFigures> {
    const triangles = yield* count(shop, index, (done) => advance(share * done));
    if (!truss) return { triangles };
    shop.dropAfter(triangles);
    const onPeeled = (done: number): void => advance(share + (1 - share) * done);
    return { triangles, truss: yield* peel(shop, index, triangles, onPeeled) };
  }
  return takeSteps(steps(), signal).finally(() => shop.crew.close());
}

function* count(
  shop: EdgeWorkshop,
  { graph: { vertexCount, offsets, neighbors }, edgeCount, firsts }: EdgeIndex,
  advance: (done: number) => void,
): Steps<Int32Array> {
  const entries = 2 * edgeCount;
  const triangles = shop.array(EdgeSlot.Triangles, edgeCount);
  shop.array(EdgeSlot.Offsets, offsets.length).set(offsets);
  shop.array(EdgeSlot.Neighbors, entries).set(neighbors.subarray(0, entries));
  shop.array(EdgeSlot.FirstEdges, firsts.length).set(firsts);
  shop.array(EdgeSlot.Bitmaps, shop.crew.threads * bitmapWords(vertexCount));
  shop.board[EdgeSlot.BitmapWords] = bitmapWords(vertexCount);
  shop.board[EdgeSlot.VertexCount] = vertexCount;
  for (let first = 0; first < entries; first += ENTRIES_PER_STEP) {
    const end = Math.min(first + ENTRIES_PER_STEP, entries);
    shop.share('countTriangles', first, end, ENTRIES_PER_CHUNK);
    advance(end / entries);
    yield;
  }
  return triangles;
}
