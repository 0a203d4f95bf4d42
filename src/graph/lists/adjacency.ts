// Unsorted neighbour lists that change only at their ends.
//
// A run of edges comes as pairs, each with its anchor first: the end whose list is of the larger
// size class. It is sorted by the anchor's class, largest first, and then by anchor. So a vertex is
// the other end of all its edges before it is the anchor of any, and changing all the other ends
// and then all the anchors gives the lists that changing edge after edge would.
//
// The first step searches the shorter list, and so also finds the edges that change nothing. Both
// note the lists' lengths, such that those prefixes are an edge's neighbours in the graph of the
// old edges plus the run's before it. Counting can then take any edge, on any thread. A removal is
// an addition run backwards.
import type { Crew } from '../kernels/binding.js';
import { ACCOUNT_WORDS, Account, PARTITIONS, QUAD, SIZE_CLASSES } from '../kernels/layout.js';
import { Slot, SortField } from '../kernels/layout.js';
import type { Arena } from '../memory/arena.js';
import { claimMemory } from '../memory/budget.js';
import { Region } from '../memory/region.js';
import type { BatchEdges } from './batch-edges.js';

/** Vertex v's list starts at `slots[QUAD * headers[2v]]`, and its degree is `headers[2v + 1]`. */
export interface Lists {
  readonly headers: Int32Array;
  readonly slots: Int32Array;
}

/**
 * Entries in a block of each class: 0, 4, 8, 16, 32, 48, 64, 96, 128, ... Each divides a cache line
 * or is a whole number of them, so no list lies across more lines than it must.
 */
const CAPACITIES = Array.from({ length: SIZE_CLASSES }, (_, sizeClass) =>
  sizeClass < 4 ? [0, 4, 8, 16][sizeClass] : (sizeClass % 2 === 0 ? 8 : 12) * 2 ** (sizeClass >> 1),
);

/** Free blocks with fewer entries than this in all are not worth repacking for. */
const MIN_REPACK_ENTRIES = 2 ** 16;

/** Fewer edges are done sooner than other threads could join in. */
const MIN_SHARED_EDGES = 2 ** 10;

/** No more than there are threads, as each share makes its own pass over the run. */
export const sharesFor = ({ threads }: Crew, edges: Int32Array): number =>
  edges.length < 2 * MIN_SHARED_EDGES
    ? 1
    : 2 ** Math.ceil(Math.log2(Math.min(threads, PARTITIONS)));

export class Adjacency implements Lists {
  edgeCount = 0;
  readonly slots: Int32Array;
  private readonly headerRegion: Region<Int32Array>;
  private readonly classes: Region<Uint8Array>;
  private readonly outcomes: Region<Int32Array>;
  private readonly lengths: Region<Int32Array>;

  constructor(private readonly arena: Arena) {
    this.slots = new Int32Array(arena.buffer);
    this.headerRegion = new Region(arena, Int32Array, Slot.Headers);
    this.classes = new Region(arena, Uint8Array, Slot.Classes);
    this.outcomes = new Region(arena, Int32Array, Slot.Outcomes);
    this.lengths = new Region(arena, Int32Array, Slot.Lengths);
    arena.board.set(CAPACITIES, Slot.Capacities);
  }

  get headers(): Int32Array {
    return this.headerRegion.items;
  }

  /** Entries in all blocks, in use or free. */
  get claimedEntries(): number {
    return this.entriesIn(Account.Claimed);
  }

  degree(vertex: number): number {
    return this.headers[2 * vertex + 1];
  }

  neighbors(vertex: number): Int32Array {
    const start = QUAD * this.headers[2 * vertex];
    return this.slots.subarray(start, start + this.degree(vertex));
  }

  fit(vertexSlots: number): void {
    this.headerRegion.extend(2 * vertexSlots);
    this.classes.extend(vertexSlots);
  }

  /** The first step. Returns the start of the run, to which the edges that change have moved up. */
  changeOtherEnds(crew: Crew, run: Int32Array, removes: boolean): Int32Array {
    const shares = sharesFor(crew, run);
    this.outcomes.fit((shares * run.length) / 2, 0);
    this.lengths.fit(run.length, 0);
    this.begin(run, removes);
    crew.run('changeOtherEnds', shares);
    this.arena.requireRoom();
    return run.subarray(0, 2 * this.arena.kernels.keepChanged());
  }

  /** The second step, on what the first returned. After counting a removal, call `tidy`. */
  changeAnchors(crew: Crew, edges: Int32Array, removes: boolean): void {
    this.begin(edges, removes);
    crew.run('changeAnchors', sharesFor(crew, edges));
    this.finish(edges, removes);
    if (removes) this.arena.kernels.reverseRun();
  }

  /** Gives back the room of edges that were taken out. */
  tidy(crew: Crew, edges: Int32Array): void {
    this.arena.setRun(edges);
    crew.run('tidyLists', sharesFor(crew, edges));
    this.arena.board[Slot.TidiesAll] = 0;
    this.arena.requireRoom();
  }

  /** Between batches. Free blocks serve only their own class, so a change of shape wastes them. */
  repackIfWasteful(): void {
    const free = this.entriesIn(Account.Free);
    const isMostlyFree = 4 * free > 3 * this.claimedEntries;
    const vertexSlots = this.arena.board[Slot.VertexSlots];
    if (isMostlyFree && free > MIN_REPACK_ENTRIES + vertexSlots) this.repack(vertexSlots);
  }

  /** Gives each list, all empty so far, room for the degree in its counts. */
  reserve(crew: Crew, edgeCount: number): void {
    claimMemory(8 * edgeCount);
    crew.run('reserveLists', Math.min(2 ** Math.floor(Math.log2(crew.threads)), PARTITIONS));
    this.arena.requireRoom();
  }

  /**
   * Takes the batch's first `count` pairs: edges in any order that are known to change the lists,
   * and need no counting. `reserve` laid the lists out in the order of their vertices, so going by
   * that order touches few pages at a time.
   */
  restore(
    crew: Crew,
    batch: BatchEdges,
    count: number,
    removes: boolean,
    meanwhile: () => void,
  ): void {
    let edges = batch.groupBy(crew, count, SortField.First);
    const shares = sharesFor(crew, edges);
    this.begin(edges, removes);
    // Smaller shares, since this thread joins in late.
    crew.run('restoreFirstEnds', shares > 1 ? Math.min(2 * shares, PARTITIONS) : 1, meanwhile);
    this.begin((edges = batch.groupBy(crew, count, SortField.Second)), removes);
    crew.run('restoreSecondEnds', shares);
    this.finish(edges, removes);
    if (!removes) return;
    this.arena.board[Slot.TidiesAll] = 1;
    this.tidy(crew, edges);
  }

  private begin(edges: Int32Array, removes: boolean): void {
    this.arena.setRun(edges);
    this.arena.board[Slot.Removes] = Number(removes);
  }

  private finish(edges: Int32Array, removes: boolean): void {
    this.arena.requireRoom();
    this.edgeCount += (removes ? -edges.length : edges.length) / 2;
  }

  private entriesIn(field: Account): number {
    let quads = 0;
    for (let partition = 0; partition < PARTITIONS; partition++) {
      quads += this.arena.board[Slot.Accounts + ACCOUNT_WORDS * partition + field];
    }
    return QUAD * quads;
  }

  private repack(vertexSlots: number): void {
    const { arena, headers } = this;
    claimMemory(8 * this.edgeCount);
    const entries = new Int32Array(2 * this.edgeCount);
    for (let v = 0, at = 0; v < vertexSlots; at += this.degree(v++)) {
      if (this.degree(v) > 0) entries.set(this.neighbors(v), at);
    }
    arena.board.fill(0, Slot.Accounts, Slot.Accounts + ACCOUNT_WORDS * PARTITIONS);
    arena.releaseLists();
    for (let v = 0, at = 0; v < vertexSlots; at += this.degree(v++)) {
      const degree = this.degree(v);
      if (!arena.kernels.reserve(v, degree)) arena.requireRoom();
      headers[2 * v + 1] = degree;
      if (degree > 0) this.neighbors(v).set(entries.subarray(at, at + degree));
    }
  }
}
