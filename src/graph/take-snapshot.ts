// Copies the live graph into its read-only form: numbered in id order, with sorted lists.
import { LimitError } from '../errors.js';
import { type IdOrder, copyIds } from './ids/id-order.js';
import type { Ids } from './ids/ids.js';
import type { Crew } from './kernels/binding.js';
import { SPARE_ENTRIES_PER_CHUNK, Slot } from './kernels/layout.js';
import { MAX_SNAPSHOT_EDGES } from './limits.js';
import type { Adjacency } from './lists/adjacency.js';
import { Piles } from './lists/piles.js';
import type { Arena } from './memory/arena.js';
import { Region } from './memory/region.js';
import { shared } from './memory/shared-memory.js';
import type { Structure } from './snapshot.js';

/** A snapshot lies outside the arena, so its lists pass through there about this many at a time. */
const STAGED_ENTRIES = 2 ** 19;
const ENTRIES_PER_CHUNK = 2 ** 14;

export type Taken = [Structure, order: Int32Array];

type Degrees = Pick<Adjacency, 'degree'>;

export class SnapshotMaker {
  private readonly staged: Region<Int32Array>;
  private readonly lastStaged: Region<Int32Array>;
  private readonly spare: Region<Int32Array>;
  private readonly cuts: Region<Int32Array>;

  constructor(
    private readonly arena: Arena,
    private readonly ids: Ids,
    private readonly adjacency: Adjacency,
    private readonly idOrder: IdOrder,
  ) {
    this.staged = new Region(arena, Int32Array, Slot.Staged);
    this.lastStaged = new Region(arena, Int32Array, Slot.LastStaged);
    this.spare = new Region(arena, Int32Array, Slot.StagedSpare);
    this.cuts = new Region(arena, Int32Array, Slot.Cuts);
  }

  /** Also gives the live vertices in id order, which is good until the next call. */
  take(crew: Crew): Taken {
    const [offsets, order] = this.rank(crew, this.adjacency, this.adjacency.edgeCount);
    return this.withIds(offsets, this.copyLists(crew, offsets, 'copyLists', 1), order);
  }

  /** The same for a graph that has degrees but no lists. Nothing if the edges do not give those. */
  takeFromEdges(
    crew: Crew,
    degrees: Degrees,
    edgeCount: number,
    addEdges: (piles: Piles) => void,
  ): Taken | undefined {
    const [offsets, order] = this.rank(crew, degrees, edgeCount);
    if (order.length !== this.ids.slots || offsets[order.length] !== 2 * edgeCount)
      return undefined;
    const piles = new Piles(this.arena, offsets);
    addEdges(piles);
    if (!piles.areFull) return undefined;
    const neighbors = this.copyLists(crew, offsets, 'sortPiles', piles.verticesPerPile);
    return piles.areSound ? this.withIds(offsets, neighbors, order) : undefined;
  }

  private rank(
    crew: Crew,
    degrees: Degrees,
    edgeCount: number,
  ): [offsets: Int32Array, order: Int32Array] {
    if (edgeCount > MAX_SNAPSHOT_EDGES) {
      throw new LimitError(
        `the analyses take up to ${MAX_SNAPSHOT_EDGES} edges. Use \`stream spark\``,
      );
    }
    const order = this.idOrder.sort(crew);
    const ranks = this.idOrder.ranks.items;
    const offsets = shared(Int32Array, order.length + 1);
    for (let v = 0; v < order.length; v++) offsets[v + 1] = degrees.degree(order[v]);
    for (let v = 0; v < order.length; v++) {
      ranks[order[v]] = v;
      offsets[v + 1] += offsets[v];
    }
    return [offsets, order];
  }

  private withIds(offsets: Int32Array, neighbors: Int32Array, order: Int32Array): Taken {
    const ids = copyIds(this.ids, order);
    return [{ vertexCount: order.length, offsets, neighbors, ids }, order];
  }

  /**
   * Stretches take turns in two arrays, so that one is copied out while the next is made. They are
   * cut at multiples of `step` vertices.
   */
  private copyLists(
    crew: Crew,
    offsets: Int32Array,
    job: 'copyLists' | 'sortPiles',
    step: number,
  ): Int32Array {
    const vertexCount = offsets.length - 1;
    const neighbors = shared(Int32Array, offsets[vertexCount]);
    const cuts = this.cuts.fit(2 * (STAGED_ENTRIES / ENTRIES_PER_CHUNK + 1), 0);
    let copyOut = (): void => {};
    for (let first = 0, end = 0; first < vertexCount; first = end) {
      let chunks = 0;
      const staged = (): number => offsets[end] - offsets[first];
      for (cuts[0] = first; end < vertexCount && staged() < STAGED_ENTRIES;) {
        const goal = offsets[end] + ENTRIES_PER_CHUNK;
        while (end < vertexCount && offsets[end] < goal) end = Math.min(end + step, vertexCount);
        cuts[2 * ++chunks] = end;
        cuts[2 * chunks + 1] = staged();
      }
      this.spare.fit(staged() + SPARE_ENTRIES_PER_CHUNK * chunks, 0);
      this.staged.swap(this.lastStaged);
      const lists = this.staged.fit(staged(), 0).subarray(0, staged());
      crew.run(job, chunks, copyOut);
      const at = offsets[first];
      copyOut = (): void => neighbors.set(lists, at);
    }
    copyOut();
    return neighbors;
  }
}
