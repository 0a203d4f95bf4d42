import type { Structure } from '../../graph/snapshot.js';
import { type RunOptions, runTasks, threadCountOf } from '../../parallel/tasks.js';
import { verticesNamed } from '../vertices.js';
import { isFreeAttachment, orderByFallingDegree } from './search/attachment.js';
import { linkKernel } from './search/tasks.js';
import { type ScoredPairs, pagesOf } from './pair-list.js';
import type { LinkRow, ScoreOptions } from './scores.js';
import { listsBeside } from './search/narrow-lists.js';
import { placeLists } from './search/partner-lists.js';
import { type Query, queryOf } from './search/query.js';
import { findTopPairs } from './search/top-pairs.js';

export interface RankOptions extends ScoreOptions, RunOptions {
  /** How many pairs, for the graph or for each vertex asked about. The default is 10. */
  top?: number;
  /** Ranks the partners of each of these vertices, in the order given. */
  vertices?: readonly string[];
  /** Ranks the partners of every vertex, in id order. */
  perVertex?: boolean;
}

/** Bounds the rows that wait for a slow consumer. */
const ROWS_PER_TASK = 4096;
const LEAST_TASKS = 256;

/** The exact best unconnected pairs. */
export async function* rankedPairs(
  graph: Structure,
  options: RankOptions,
): AsyncGenerator<ScoredPairs, void> {
  const query = queryOf(graph, options);
  const { signal, onProgress, vertices, perVertex } = options;
  const run = { threads: threadCountOf(options), signal, onProgress };
  const sources = vertices && verticesNamed(graph.ids, vertices);
  if (sources || perVertex) yield* rankPartners(query, sources, run);
  else yield await findTopPairs(query, run);
}

/** The same in pages of rows. */
export async function* rankLinks(
  graph: Structure,
  options: RankOptions,
): AsyncGenerator<LinkRow[], void> {
  for await (const pairs of rankedPairs(graph, options)) {
    for (const page of pagesOf(pairs, graph.ids)) {
      options.signal?.throwIfAborted();
      yield page;
    }
  }
}

function rankPartners(
  query: Query,
  sources: Int32Array | undefined,
  options: RunOptions,
): AsyncIterable<ScoredPairs> {
  const sourceCount = sources?.length ?? query.graph.vertexCount;
  const sourcesPerTask =
    Math.ceil(Math.min(ROWS_PER_TASK / query.top, sourceCount / LEAST_TASKS)) || 1;
  const taskCount = Math.ceil(sourceCount / sourcesPerTask);
  if (isFreeAttachment(query)) {
    const job = { query, scope: orderByFallingDegree(query), sources, sourcesPerTask };
    return runTasks(linkKernel, job, taskCount, options);
  }
  const lists = sources ? listsBeside(query.graph, sources) : query.graph;
  const partners = placeLists(query, lists, threadCountOf(options));
  const job = { query, scope: { partners, floor: 0, onlyLater: false }, sources, sourcesPerTask };
  return runTasks(linkKernel, job, taskCount, { ...options, threads: partners.threads });
}
