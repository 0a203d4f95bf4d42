// The best pairs of the whole graph, found in rounds: a cheap search shows what score the last
// place needs, and that floor prunes the next search.
import { type RunOptions, runTasks, threadCountOf } from '../../../parallel/tasks.js';
import { isFreeAttachment, topByAttachment } from './attachment.js';
import { BestPairs } from '../best-pairs.js';
import { Contenders, gradeOf } from './contenders.js';
import { listsWithin } from './narrow-lists.js';
import { linkKernel } from './tasks.js';
import type { ScoredPairs } from '../pair-list.js';
import { placeLists } from './partner-lists.js';
import type { Query } from './query.js';
import { findTwins } from './twins.js';

/** Enough to balance threads. Each task also costs a pass over the heap. */
const TASKS_PER_ROUND = 256;

/** A round takes this many times the vertices of the last, so all before the final one are cheap. */
const ROUND_GROWTH = 8;

/** A further trial round is held only if it is this small beside the round that would end it all. */
const TRIAL_SHARE = 1 / 8;

/** While each round lifts the floor by this factor, larger trials are likely to pay. */
const CLIMB = 1.25;
const TRIAL_SHARE_WHILE_CLIMBING = 1 / 2;

/** Lists with fewer entries in all are searched in about the time it takes to warm up a worker. */
const SMALL_VOLUME = 1 << 19;

/** The first round takes this many vertices beyond those that make `top` pairs at best. */
const SPARE_VERTICES = 32;

export async function findTopPairs(query: Query, options: RunOptions): Promise<ScoredPairs> {
  options.signal?.throwIfAborted();
  if (isFreeAttachment(query)) return topByAttachment(query);
  if (query.score !== 'jaccard') return (await heaviestFirst(query, options)).drain();
  // Any vertex might reach a Jaccard of 1, so none can be left out in advance.
  const twins = findTwins(query);
  if (twins.scores.length === query.top) return twins;
  return (await searchRound(query, undefined, 0, options)).drain();
}

/** Takes in lower grades of vertices until none that is left out could be in the result. */
async function heaviestFirst(query: Query, options: RunOptions): Promise<BestPairs> {
  const contenders = new Contenders(query);
  const { volumeFrom } = contenders;
  let best = new BestPairs(query.top);
  let wanted = Math.sqrt(2 * query.top) + SPARE_VERTICES;
  for (let searched = 0, lastFloor = 0; ;) {
    const floor = Math.max(best.cutoff, 0);
    // Grade 0 is the vertices that are in no pair at all.
    const lastGrade = Math.max(gradeOf(floor), 1);
    if (contenders.countFrom[lastGrade] <= searched) return best;
    const trialGrade = contenders.gradeHolding(wanted);
    const share = floor >= CLIMB * lastFloor ? TRIAL_SHARE_WHILE_CLIMBING : TRIAL_SHARE;
    const isWorthTrial = volumeFrom[trialGrade] <= share * volumeFrom[lastGrade];
    const sources = contenders.reaching(isWorthTrial ? trialGrade : lastGrade);
    best = await searchRound(query, sources, floor, options);
    searched = sources.length;
    lastFloor = floor;
    wanted = ROUND_GROWTH * searched;
  }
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
  const lists = sources ? listsWithin(query.graph, sources) : query.graph;
  const partners = placeLists(query, lists, threadCountOf(options));
  const sourcesPerTask = Math.ceil(sourceCount / TASKS_PER_ROUND);
  const job = { query, scope: { partners, floor, onlyLater: true }, sources, sourcesPerTask };
  const taskCount = Math.ceil(sourceCount / sourcesPerTask);
  const small = lists !== query.graph && lists.neighbors.length < SMALL_VOLUME;
  for await (const pairs of runTasks(linkKernel, job, taskCount, {
    ...options,
    threads: partners.threads,
    small,
    ordered: false,
  })) {
    best.offerAll(pairs);
  }
  return best;
}
