import { setImmediate } from 'node:timers/promises';
import { idOf } from '../../graph/id-table.js';
import type { Structure } from '../../graph/snapshot.js';
import type { RunOptions } from '../../parallel/tasks.js';
import { countQuery } from './count-search.js';
import { checkCount, prepare, searchInParallel } from './parallel.js';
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
  const ranked = await prepare(graph, query.minSize, options);
  const sum = new TermSum();
  for await (const terms of searchInParallel(ranked, { kind: 'count', query }, options)) {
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
  const ranked = await prepare(graph, query.minSize, options);
  const sums = new VertexSums(ranked, query);
  for await (const terms of searchInParallel(ranked, { kind: 'count', query }, options)) {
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
