// The link searches as tasks for the worker pool. A task is a run of source vertices.
import type { Kernel } from '../../../parallel/tasks.js';
import { AttachmentSearch } from './attachment.js';
import { BestPairs } from '../best-pairs.js';
import { PairList, type ScoredPairs } from '../pair-list.js';
import { type Query, isPauseDue } from './query.js';
import { type Scope, TwoHopSearch } from './partner-search.js';

export interface LinkJob {
  readonly query: Query;
  /**
   * With `onlyLater` the job is one ranking of all pairs, and otherwise one for each source. In place
   * of a scope, `orderByFallingDegree` may be all that a source's ranking takes.
   */
  readonly scope: Scope | Int32Array;
  /** Ascending for one ranking. Absent for every vertex. */
  readonly sources?: Int32Array;
  readonly sourcesPerTask: number;
}

export const linkKernel: Kernel<LinkJob, ScoredPairs> = {
  worker: 'links',
  pausesOften: true,

  open({ query, scope, sources, sourcesPerTask }) {
    const isOrder = scope instanceof Int32Array;
    const search = isOrder ? new AttachmentSearch(query, scope) : new TwoHopSearch(query, scope);
    const isOneRanking = !isOrder && scope.onlyLater;
    // For one ranking the heap lives on through a thread's tasks, and its cutoff only rises.
    const best = new BestPairs(query.top);
    const sourceAt = (index: number): number => (sources ? sources[index] : index);

    return function* (task) {
      const start = task * sourcesPerTask;
      const end = Math.min(start + sourcesPerTask, sources?.length ?? query.graph.vertexCount);
      const rankings = new PairList();
      for (let index = start; index < end; index++) {
        search.search(sourceAt(index), best);
        if (!isOneRanking) best.drainInto(rankings);
        if (isPauseDue(search)) yield undefined;
      }
      const found = isOneRanking ? best.copyFrom(sourceAt(start)) : rankings.pairs();
      if (found.scores.length > 0) yield found;
    };
  },
};
