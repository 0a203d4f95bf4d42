import { idOf, requireVertex } from '../../graph/ids/id-table.js';
import type { Structure, Topology } from '../../graph/snapshot.js';
import type { RunOptions } from '../../parallel/tasks.js';
import { subgraphAround } from './around.js';
import { checkCount, searchInParallel } from './parallel.js';
import { type CliqueCount, SizeSum } from './sums.js';

export interface Clique {
  size: number;
  /** In id order. */
  vertices: string[];
}

export interface MaximalCliqueOptions extends RunOptions {
  /** Default: 3. */
  minSize?: number;
  /** Only the cliques that hold this vertex. */
  vertex?: string;
  /** Only the first so many. */
  limit?: number;
  /** Called if `limit` left a clique out. The search then goes on until it knows. */
  onCut?(): void;
}

const DEFAULT_MIN_SIZE = 3;

interface Scope {
  readonly topology: Topology;
  readonly minSize: number;
  idOf(vertex: number): string;
}

function scopeOf(graph: Structure, options: MaximalCliqueOptions): Scope {
  const { minSize = DEFAULT_MIN_SIZE, vertex, limit } = options;
  checkCount('minSize', minSize);
  checkCount('limit', limit, 0);
  const part =
    vertex === undefined ? undefined : subgraphAround(graph, requireVertex(graph.ids, vertex));
  return {
    topology: part ?? graph,
    minSize,
    idOf: (v) => idOf(graph.ids, part ? part.originals[v] : v),
  };
}

/** The maximal cliques, as pages of rows. Their order depends only on the graph and the options. */
export async function* maximalCliques(
  graph: Structure,
  options: MaximalCliqueOptions = {},
): AsyncGenerator<Clique[], void> {
  const { topology, minSize, idOf } = scopeOf(graph, options);
  const { onCut } = options;
  let left = options.limit ?? Infinity;
  if (left === 0 && !onCut) return;
  const request = { kind: 'listMaximal', minSize } as const;
  const lists = searchInParallel(topology, minSize, () => request, { ...options, ordered: true });
  for await (const list of lists) {
    const page: Clique[] = [];
    let at = 0;
    for (; at < list.length && left > 0; left--) {
      const size = list[at++];
      const vertices = new Array<string>(size);
      for (let i = 0; i < size; i++) vertices[i] = idOf(list[at++]);
      page.push({ size, vertices });
    }
    if (page.length > 0) yield page;
    if (at < list.length) return onCut?.();
    if (left === 0 && !onCut) return;
  }
}

/** How many maximal cliques there are of each size that has any, by rising size. */
export async function countMaximalCliques(
  graph: Structure,
  options: MaximalCliqueOptions = {},
): Promise<CliqueCount[]> {
  const sum = new SizeSum();
  await sumMaximalCliques(graph, options, sum);
  return sum.rows();
}

/** Adds to `sum` as it goes, so that after an abort it holds what was found. */
export async function sumMaximalCliques(
  graph: Structure,
  options: MaximalCliqueOptions,
  sum: SizeSum,
): Promise<void> {
  if (options.limit !== undefined) {
    for await (const page of maximalCliques(graph, options)) {
      for (const { size } of page) sum.add(size, 1);
    }
    return;
  }
  const { topology, minSize } = scopeOf(graph, options);
  const request = { kind: 'countMaximal', minSize } as const;
  for await (const counts of searchInParallel(topology, minSize, () => request, options)) {
    sum.addAll(counts);
  }
}
