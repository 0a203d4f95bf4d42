// Runs a clique search over a whole graph on the task pool.
import { setImmediate } from 'node:timers/promises';
import { UsageError } from '../../errors.js';
import type { Topology } from '../../graph/snapshot.js';
import { type RunOptions, planAndRunTasks, threadCountOf } from '../../parallel/tasks.js';
import { type PieceOf, type Request, cliqueKernel } from './kernel.js';
import { type RankedGraph, rankByCores } from './ranked-graph.js';

/** Enough that the threads end together, though a root's real cost is hard to foresee. */
const TASKS_PER_THREAD = 128;

/** What a root costs beyond the square of its candidates. */
const ROOT_WEIGHT = 32;

/** Pieces are at most a few hundred kilobytes, and the calling thread takes them in turns. */
const LOOK_AHEAD = 64;

/** From here on, ranking takes about as long as starting a worker, so the two overlap. */
const LONG_SEARCH_EDGES = 100_000;

export function checkCount(name: string, value: number | undefined, least = 1): void {
  if (value === undefined || (Number.isSafeInteger(value) && value >= least)) return;
  throw new UsageError(`${name} must be a whole number of ${least} or more, not ${value}`);
}

/** Ranks and prunes the graph, leaving the event loop free to deliver an abort. */
async function prepare(
  topology: Topology,
  minSize: number,
  { signal }: RunOptions,
): Promise<RankedGraph> {
  const { vertexCount, offsets, neighbors } = topology;
  const steps = rankByCores({ vertexCount, offsets, neighbors }, minSize);
  for (; ; await setImmediate()) {
    signal?.throwIfAborted();
    const step = steps.next();
    if (step.done) return step.value;
  }
}

/**
 * Searches the core that can hold cliques of `minSize`. `requestFor` is called once, before the
 * first piece. Lists come in the order of their roots, and other pieces in any order.
 */
export function searchInParallel<R extends Request>(
  topology: Topology,
  minSize: number,
  requestFor: (graph: RankedGraph) => R,
  options: RunOptions & { ordered?: boolean },
): AsyncGenerator<PieceOf<R>, void> {
  const { threads, signal, onProgress, ordered = false } = options;
  const isLong = topology.offsets[topology.vertexCount] >= 2 * LONG_SEARCH_EDGES;
  return planAndRunTasks(
    cliqueKernel,
    async () => {
      const graph = await prepare(topology, minSize, options);
      const bounds = splitRoots(graph, TASKS_PER_THREAD * threadCountOf(options));
      return { data: { graph, request: requestFor(graph), bounds }, taskCount: bounds.length - 1 };
    },
    { threads, signal, onProgress, ordered, isLong, lookAhead: LOOK_AHEAD },
  ) as AsyncGenerator<PieceOf<R>, void>;
}

/** Cuts the roots into about `taskCount` stretches of equal weight. The hardest come early. */
function splitRoots({ starts }: RankedGraph, taskCount: number): number[] {
  const rootCount = starts.length - 1;
  const weightOf = (root: number): number => {
    const candidates = starts[root + 1] - starts[root];
    return ROOT_WEIGHT + candidates * candidates;
  };
  let total = 0;
  for (let root = 0; root < rootCount; root++) total += weightOf(root);
  const bounds = [0];
  for (let root = 0, weight = 0; root < rootCount; root++) {
    weight += weightOf(root);
    if (weight * taskCount < total && root + 1 < rootCount) continue;
    bounds.push(root + 1);
    weight = 0;
  }
  return bounds;
}
