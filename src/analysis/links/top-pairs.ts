// The best pairs of the whole graph, found in rounds: a cheap search shows what score the last
// place needs, and that floor prunes the next search.
import { type RunOptions, runTasks } from '../../parallel/tasks.js';
import { isFreeAttachment, topByAttachment } from './attachment.js';
import { BestPairs } from './best-pairs.js';
import {
  countReaching,
  listsWithin,
  rangeOf,
  scoreCeilings,
  verticesReaching,
} from './contenders.js';
import { linkKernel } from './kernel.js';
import type { ScoredPairs } from './pair-list.js';
import type { Query } from './search.js';

/** Enough to balance threads. Each task also costs a pass over the heap. */
const TASKS_PER_ROUND = 256;

/** A round takes this many times the vertices of the last, so all before the final one are cheap. */
const ROUND_GROWTH = 4;

/** The first round takes this many vertices beyond those that make `top` pairs at best. */
const SPARE_VERTICES = 32;

export async function findTopPairs(query: Query, options: RunOptions): Promise<ScoredPairs> {
  options.signal?.throwIfAborted();
  if (isFreeAttachment(query)) return topByAttachment(query);
  const best = await (query.score === 'jaccard' ? twinsFirst : heaviestFirst)(query, options);
  return best.drain();
}

/** Any vertex can reach a Jaccard of 1. Most real graphs have many that do, and they come cheap. */
async function twinsFirst(query: Query, options: RunOptions): Promise<BestPairs> {
  const twins = await searchRound(query, undefined, 1, options);
  return twins.isFull ? twins : searchRound(query, undefined, 0, options);
}

/** Lowers a bar on the vertices' ceilings until no vertex under it could be in the result. */
async function heaviestFirst(query: Query, options: RunOptions): Promise<BestPairs> {
  const ceilings = scoreCeilings(query);
  const [least, most] = rangeOf(ceilings);
  let best = new BestPairs(query.top);
  let wanted = Math.sqrt(2 * query.top) + SPARE_VERTICES;
  for (let bar = 2 * most, lowest = least; bar > lowest; lowest = Math.max(least, best.cutoff)) {
    do bar = Math.max(bar * Math.SQRT1_2, lowest);
    while (bar > lowest && countReaching(ceilings, bar) < wanted);
    const sources = verticesReaching(ceilings, bar);
    best = await searchRound(query, sources, Math.max(best.cutoff, 0), options);
    wanted = ROUND_GROWTH * sources.length;
  }
  return best;
}

/** The best pairs that score `floor` or more, of at least all those within `sources`. */
async function searchRound(
  query: Query,
  sources: Int32Array | undefined,
  floor: number,
  options: RunOptions,
): Promise<BestPairs> {
  const best = new BestPairs(query.top);
  const sourceCount = sources?.length ?? query.graph.vertexCount;
  if (sourceCount === 0) return best;
  const partners = sources ? listsWithin(query.graph, sources) : query.graph;
  const sourcesPerTask = Math.ceil(sourceCount / TASKS_PER_ROUND);
  const job = { query, scope: { partners, floor, onlyLater: true }, sources, sourcesPerTask };
  const taskCount = Math.ceil(sourceCount / sourcesPerTask);
  for await (const pairs of runTasks(linkKernel, job, taskCount, { ...options, ordered: false })) {
    best.offerAll(pairs);
  }
  return best;
}
