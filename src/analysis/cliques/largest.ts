import { idOf } from '../../graph/ids/id-table.js';
import type { Structure } from '../../graph/snapshot.js';
import type { RunOptions } from '../../parallel/tasks.js';
import type { Request } from './kernel.js';
import { type Find, leadingClique } from './largest-search.js';
import type { Clique } from './maximal.js';
import { searchInParallel } from './parallel.js';
import type { RankedGraph } from './ranked-graph.js';

export interface LargestCliqueOptions extends RunOptions {
  /** Called with the best clique so far, each time it changes. */
  onBest?(clique: Clique): void;
}

/** A maximum clique: the same one on every run. A graph without vertices gives size 0. */
export async function largestClique(
  graph: Structure,
  options: LargestCliqueOptions = {},
): Promise<Clique> {
  const cliqueOf = ({ vertices }: Find): Clique => ({
    size: vertices.length,
    vertices: Array.from(vertices, (v) => idOf(graph.ids, v)),
  });
  let leader!: Find;
  const lead = (find: Find): void => {
    leader = find;
    options.onBest?.(cliqueOf(leader));
  };
  const requestFor = (ranked: RankedGraph): Request & { kind: 'largest' } => {
    lead(leadingClique(ranked));
    return {
      kind: 'largest',
      best: new BigInt64Array(new SharedArrayBuffer(8)).fill(leader.merit),
    };
  };
  for await (const find of searchInParallel(graph, 1, requestFor, options)) {
    if (find.merit > leader.merit) lead(find);
  }
  return cliqueOf(leader);
}
