// The cliques of given roots under the caller's order, on the calling thread and with no files.
// These are for programs that split the work themselves, as Spark does.
import type { Topology } from '../../graph/snapshot.js';
import { finish } from '../steps.js';
import { countQuery } from './count-search.js';
import { type PieceOf, type Request, openSearch } from './kernel.js';
import { Machine } from './machine.js';
import { cliquesIn } from './maximal-search.js';
import { type RankedGraph, rankGraph } from './ranked-graph.js';
import { type CliqueCount, SizeSum, TermSum } from './sums.js';
import { VertexSums } from './vertex-sums.js';

/**
 * The topology must hold each root's edges and those among its higher neighbours. Maximal cliques
 * also need the edges from its lower neighbours to its higher ones.
 */
export interface Roots {
  /** A permutation. A clique belongs to its vertex of lowest rank. Hubs should rank high. */
  rank: Int32Array;
  roots: Iterable<number>;
}

function rankAll(topology: Topology, { rank }: Roots): RankedGraph {
  return finish(rankGraph(topology, rank, rank.length, (kind, length) => new kind(length)));
}

function* searchRoots<R extends Request>(
  graph: RankedGraph,
  { roots }: Roots,
  request: R,
): Generator<PieceOf<R>, void> {
  const machine = Machine.borrow();
  const search = openSearch(graph, machine, request);
  for (const root of roots) {
    const place = graph.placeOf[root];
    for (const piece of search.run(place, place + 1)) if (piece) yield piece as PieceOf<R>;
  }
  machine.giveBack();
}

export function countRootedCliques(
  topology: Topology,
  options: Roots & { size?: number },
): CliqueCount[] {
  const query = countQuery(options.size, false);
  const sum = new TermSum();
  for (const terms of searchRoots(rankAll(topology, options), options, { kind: 'count', query })) {
    sum.addAll(terms);
  }
  return sum.rows(query);
}

/** Gives only counts above 0. */
export function* countRootedCliquesPerVertex(
  topology: Topology,
  options: Roots & { size?: number },
): Generator<CliqueCount & { vertex: number }, void> {
  const query = countQuery(options.size, true);
  const graph = rankAll(topology, options);
  const sums = new VertexSums(graph, query);
  for (const terms of searchRoots(graph, options, { kind: 'count', query })) sums.addAll(terms);
  for (let vertex = 0; vertex < topology.vertexCount; vertex++) {
    for (const row of sums.rowsOf(vertex)) if (row.count > 0n) yield { vertex, ...row };
  }
}

/** Each clique's vertices are in rising order. */
export function* rootedMaximalCliques(
  topology: Topology,
  options: Roots & { minSize?: number },
): Generator<Int32Array, void> {
  const request = { kind: 'listMaximal', minSize: options.minSize ?? 3 } as const;
  for (const list of searchRoots(rankAll(topology, options), options, request)) {
    yield* cliquesIn(list);
  }
}

export function countRootedMaximalCliques(
  topology: Topology,
  options: Roots & { minSize?: number },
): CliqueCount[] {
  const request = { kind: 'countMaximal', minSize: options.minSize ?? 3 } as const;
  const sum = new SizeSum();
  for (const counts of searchRoots(rankAll(topology, options), options, request))
    sum.addAll(counts);
  return sum.rows();
}

/** In rising order. Empty without roots. */
export function largestRootedClique(topology: Topology, options: Roots): Int32Array {
  const request = { kind: 'largest', best: new BigInt64Array(1) } as const;
  let largest: Int32Array = new Int32Array(0);
  for (const find of searchRoots(rankAll(topology, options), options, request)) {
    largest = find.vertices;
  }
  return largest;
}
