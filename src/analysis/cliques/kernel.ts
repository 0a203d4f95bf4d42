// The clique searches as a kernel of the task pool. A task is a stretch of roots.
import type { Kernel } from '../../parallel/kernel.js';
import { type CountQuery, CountSearch, type Terms } from './count-search.js';
import { type Find, LargestSearch } from './largest-search.js';
import { Machine } from './machine.js';
import {
  type CliqueList,
  MaximalCountSearch,
  MaximalListSearch,
  type SizeCounts,
} from './maximal-search.js';
import type { RankedGraph } from './ranked-graph.js';
import type { Search } from './search.js';

export type Request =
  | { readonly kind: 'count'; readonly query: CountQuery }
  | { readonly kind: 'listMaximal'; readonly minSize: number }
  | { readonly kind: 'countMaximal'; readonly minSize: number }
  | { readonly kind: 'largest'; readonly best: BigInt64Array };

interface Pieces {
  count: Terms;
  listMaximal: CliqueList;
  countMaximal: SizeCounts;
  largest: Find;
}

export type PieceOf<R extends Request> = Pieces[R['kind']];

export function openSearch(
  graph: RankedGraph,
  machine: Machine,
  request: Request,
): Search<PieceOf<Request>> {
  switch (request.kind) {
    case 'count':
      return new CountSearch(graph, machine, request.query);
    case 'listMaximal':
      return new MaximalListSearch(graph, machine, request.minSize);
    case 'countMaximal':
      return new MaximalCountSearch(graph, machine, request.minSize);
    case 'largest':
      return new LargestSearch(graph, machine, request.best);
  }
}

interface CliqueJob {
  readonly graph: RankedGraph;
  readonly request: Request;
  /** Task t has the roots from `bounds[t]` up to `bounds[t + 1]`. */
  readonly bounds: readonly number[];
}

export const cliqueKernel: Kernel<CliqueJob, PieceOf<Request>> = {
  worker: 'cliques',
  pausesOften: true,
  open({ graph, request, bounds }, atEnd) {
    const machine = Machine.borrow();
    atEnd(() => machine.giveBack());
    const search = openSearch(graph, machine, request);
    return (task) => search.run(bounds[task], bounds[task + 1]);
  },
};
