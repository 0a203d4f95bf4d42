import { setImmediate } from 'node:timers/promises';
import { idOf } from '../../graph/ids/id-table.js';
import type { Structure } from '../../graph/snapshot.js';
import type { RunOptions } from '../../parallel/tasks.js';
import { countQuery } from './count-search.js';
import type { Request } from './kernel.js';
import { checkCount, searchInParallel } from './parallel.js';
import type { RankedGraph } from './ranked-graph.js';
import { type CliqueCount, TermSum } from './sums.js';
import { VertexSums } from './vertex-sums.js';

export interface CliqueCountOptions extends RunOptions {
  /** Count only the cliques of this many vertices. Default: every size from 3. */
  size?: number;
}

export interface VertexCliqueCount extends CliqueCount {
  vertex: string;
}

const ROWS_PER_PAGE = 2048;

/** The number of cliques of each size, by rising size. A given `size` has its row even at 0. */
export async function countCliques(
  graph: Structure,
  options: CliqueCountOptions = {},
): Promise<CliqueCount[]> {
  checkCount('size', options.size);
  const query = countQuery(options.size, false);
  const sum = new TermSum();
  const request = { kind: 'count', query } as const;
  for await (const terms of searchInParallel(graph, query.minSize, () => request, options)) {
    sum.addAll(terms);
  }
  return sum.rows(query);
}

/** The same for the cliques that each vertex is in, as pages of rows in id order. */
export async function* countCliquesPerVertex(
  graph: Structure,
  options: CliqueCountOptions = {},
): AsyncGenerator<VertexCliqueCount[], void> {
  checkCount('size', options.size);
  const query = countQuery(options.size, true);
  let sums!: VertexSums;
  const requestFor = (ranked: RankedGraph): Request & { kind: 'count' } => {
    sums = new VertexSums(ranked, query);
    return { kind: 'count', query };
  };
  for await (const terms of searchInParallel(graph, query.minSize, requestFor, options)) {
    sums.addAll(terms);
  }

  let page: VertexCliqueCount[] = [];
  for (let v = 0; v < graph.vertexCount; v++) {
    const vertex = idOf(graph.ids, v);
    for (const { size, count } of sums.rowsOf(v)) page.push({ vertex, size, count });
    if (page.length < ROWS_PER_PAGE) continue;
    yield page;
    page = [];
    await setImmediate();
    options.signal?.throwIfAborted();
  }
  if (page.length > 0) yield page;
}
