// A task can score a pair if it has both ends' whole lists. So each list is first gathered at its
// vertex's home, and the best pairs within the homes give a floor: a score that the last of the top
// K must reach. Then only the lists that can still reach it are sent on to meet one another.
//
// Order a list from its rarest neighbour, and call a neighbour a witness if it and those after it
// could reach the floor. The first common neighbour of a wanted pair is a witness in both lists. So
// it is enough that lists meet in the groups that their witnesses hash to. A group too large for
// one task is cut into blocks, with a task for each two of them.
import { BestPairs } from '../../analysis/links/best-pairs.js';
import { degreeOf } from '../../graph/snapshot.js';
import {
  type LinkRow,
  type ScoreOptions,
  commonNeededToRank,
  isWeighted,
  scoreOf,
} from '../../analysis/links/scores.js';
import { placeLists } from '../../analysis/links/search/partner-lists.js';
import { TwoHopSearch } from '../../analysis/links/search/partner-search.js';
import { Weights } from '../../analysis/links/weights.js';
import { compareIds } from '../../graph/ids/id-table.js';
import { IntList } from '../../graph/memory/int-list.js';
import { ownerOf } from './coloring.js';
import { Kind, Outbox, type Task, sendNote } from './messages.js';
import { Piece, type SortedPiece, listsOf } from './piece.js';
import { type Output, bestOf, candidatesIn, sendCandidates, sendRows } from './results.js';

export interface LinkQuery extends Required<ScoreOptions> {
  top: number;
  /** Pairs that score less are not wanted. */
  floor: number;
}

/** How many list entries would go to one group for all, and to each of several. */
export interface Loads {
  whole: number;
  groups: number[];
}

/** A bound is not summed as the score is, so it gets room for rounding. */
const ROUNDING_ROOM = 1 + 2 ** -20;

/** The first round of a search takes this many vertices, and each later one this many times more. */
const ROUND_GROWTH = 16;

export const tasksForBlocks = (blocks: number): number => Math.max(1, (blocks * (blocks - 1)) / 2);

class WholeLists {
  readonly piece: Piece;
  readonly graph: SortedPiece;
  private readonly query: LinkQuery;
  private readonly weights: Float64Array;

  constructor(task: Task, query: LinkQuery) {
    this.piece = new Piece(task);
    this.graph = this.piece.sorted();
    this.query = query;
    const weights = new Weights(query);
    this.weights = this.graph.degrees.map((degree) =>
      isWeighted(query.score) ? weights.roughly(degree) : 0,
    );
  }

  listOf(u: number): Int32Array {
    const { offsets, neighbors } = this.graph.topology;
    return neighbors.subarray(offsets[u], offsets[u + 1]);
  }

  /** The most that `u` can score through so many neighbours of such a weight, or -1. */
  private bound(u: number, count: number, weight: number): number {
    if (count < commonNeededToRank(this.query)) return -1;
    return ROUNDING_ROOM * scoreOf(this.query.score, count, weight, this.graph.degrees[u], count);
  }

  /** The most that `u` can score here: -1 if its list is not whole. */
  ceiling(u: number): number {
    const { topology, degrees } = this.graph;
    if (degreeOf(topology, u) !== degrees[u]) return -1;
    let count = 0;
    let weight = 0;
    for (let i = topology.offsets[u]; i < topology.offsets[u + 1]; i++) {
      const w = topology.neighbors[i];
      if (degrees[w] === 1) continue; // Nobody else has this neighbour.
      count++;
      weight += this.weights[w];
    }
    return this.bound(u, count, weight);
  }

  witnesses(u: number): Int32Array {
    const { degrees } = this.graph;
    const shared = this.listOf(u).filter((w) => degrees[w] > 1);
    shared.sort((v, w) => degrees[v] - degrees[w] || v - w);
    let end = shared.length;
    for (let weight = 0; end > 0; end--) {
      weight += this.weights[shared[end - 1]];
      if (this.bound(u, shared.length - end + 1, weight) >= this.query.floor) break;
    }
    return shared.subarray(0, end);
  }

  /** Visits the home's own vertices that have a witness, with the groups that they must go to. */
  forEachContender(
    task: Task,
    params: { homes: number; groups: number },
    visit: (u: number, groups: Set<number>) => void,
  ): void {
    const { vertexAt } = this.graph;
    const homeOf = this.piece.seen.buckets(params.homes);
    const groupOf = this.piece.seen.buckets(params.groups);
    vertexAt.forEach((vertex, u) => {
      if (homeOf[vertex] !== task.partition || this.ceiling(u) < this.query.floor) return;
      const witnesses = this.witnesses(u);
      if (witnesses.length > 0) visit(u, new Set(witnesses.map((w) => groupOf[vertexAt[w]])));
    });
  }

  /** The best pairs among `sources`, which ascend. */
  search(sources: Int32Array, floor: number): BestPairs {
    const { topology: graph, degrees } = this.graph;
    const pairs = new IntList();
    let maxDegree = 0;
    // Lists fill from their ends, so the last source goes in first.
    for (const u of sources.slice().reverse()) {
      maxDegree = Math.max(maxDegree, degrees[u]);
      for (const w of this.listOf(u)) {
        pairs.push(w);
        pairs.push(u);
      }
    }
    const partners = { ...graph, ...listsOf(graph.vertexCount, pairs.drain(), () => true) };
    const query = { ...this.query, graph: { ...graph, degrees }, maxDegree };
    const search = new TwoHopSearch(query, {
      partners: placeLists(query, partners, 1),
      floor,
      onlyLater: true,
    });
    const best = new BestPairs(query.top);
    for (const u of sources) search.search(u, best);
    return best;
  }

  /** Searches among ever more of the most promising vertices, each round raising the floor. */
  bestPairs(): BestPairs {
    const vertices = this.graph.vertexAt.map((_, u) => u);
    const ceilings = this.graph.degrees.map((_, u) => this.ceiling(u));
    const ascending = ceilings.slice().sort();
    for (let { floor } = this.query, wanted = ROUND_GROWTH; ; wanted *= ROUND_GROWTH) {
      const bar = Math.max(floor, ascending[ascending.length - wanted] ?? floor);
      const best = this.search(
        vertices.filter((u) => ceilings[u] >= bar),
        floor,
      );
      floor = Math.max(floor, best.cutoff);
      if (!ceilings.some((ceiling) => ceiling >= floor && ceiling < bar)) return best;
    }
  }
}

/** Sends each distinct edge to the homes of both its ends. */
export function gatherLists(task: Task, { homes }: { homes: number }): void {
  const piece = new Piece(task);
  const homeOf = piece.seen.buckets(homes);
  const outbox = new Outbox(task, Kind.edgesWithDegrees);
  piece.forEachDistinct((u, v) => {
    if (u === v) return;
    piece.writeWithDegrees(outbox.to(homeOf[u]), u, v);
    if (homeOf[u] !== homeOf[v]) piece.writeWithDegrees(outbox.to(homeOf[v]), u, v);
  });
  outbox.flush();
}

export function nominateLinks(task: Task, query: LinkQuery): void {
  const lists = new WholeLists(task, query);
  const { ends, scores } = lists.bestPairs().drain();
  const idAt = (i: number): string => lists.piece.seen.ids.idOf(lists.graph.vertexAt[ends[i]]);
  sendCandidates(
    task,
    Array.from(scores, (score, i) => ({ u: idAt(2 * i), v: idAt(2 * i + 1), score })),
  );
}

/** Several tasks may find one pair, always with the same score. It counts once. */
const topLinks = (task: Task, top: number): LinkRow[] =>
  bestOf(candidatesIn<LinkRow>(task), {
    top,
    valueOf: (row) => row.score,
    breakTie: (a, b) => compareIds(a.u, b.u) || compareIds(a.v, b.v),
  });

export function findFloor(task: Task, { top }: { top: number }): void {
  sendNote(task, topLinks(task, top)[top - 1]?.score ?? 0);
}

export function rankLinks(task: Task, { top, output }: { top: number; output: Output }): void {
  sendRows(task, topLinks(task, top), output);
}

export function measureLoads(
  task: Task,
  params: LinkQuery & { homes: number; groups: number },
): void {
  const lists = new WholeLists(task, params);
  const loads: Loads = { whole: 0, groups: new Array(params.groups).fill(0) };
  lists.forEachContender(task, params, (u, groups) => {
    loads.whole += lists.graph.degrees[u];
    for (const group of groups) loads.groups[group] += lists.graph.degrees[u];
  });
  sendNote(task, loads);
}

/** `blocks` has each group's number of blocks. The groups' tasks are numbered one after another. */
export function spreadLists(
  task: Task,
  params: LinkQuery & { homes: number; blocks: number[] },
): void {
  const { blocks } = params;
  const lists = new WholeLists(task, params);
  const { piece } = lists;
  const { vertexAt } = lists.graph;
  const tasksOfSlot: (() => number[])[] = [];
  let firstTask = 0;
  const firstSlots = blocks.map((count) => {
    const first = firstTask;
    firstTask += tasksForBlocks(count);
    for (let block = 0; block < count; block++) {
      tasksOfSlot.push(() => pairsWith(count, block).map((pair) => first + pair));
    }
    return tasksOfSlot.length - count;
  });
  const outbox = new Outbox(task, Kind.edgesWithDegrees, (slot) => tasksOfSlot[slot]());
  const blockHashes = piece.seen.buckets(2 ** 31);
  lists.forEachContender(task, { ...params, groups: blocks.length }, (u, groups) => {
    for (const group of groups) {
      const slot = firstSlots[group] + (blockHashes[vertexAt[u]] % blocks[group]);
      for (const w of lists.listOf(u)) {
        piece.writeWithDegrees(outbox.to(slot), vertexAt[u], vertexAt[w]);
      }
    }
  });
  outbox.flush();
}

/** The numbers of the pairs of blocks that have this one in them. */
function pairsWith(blocks: number, block: number): number[] {
  if (blocks === 1) return [0];
  const others = Array.from({ length: blocks }, (_, other) => other).filter(
    (other) => other !== block,
  );
  return others.map((other) => ownerOf(blocks, block, block, other));
}
