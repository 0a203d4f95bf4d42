// Copies the live graph into its read-only form: numbered in id order, with sorted lists.
import { LimitError } from '../errors.js';
import { type IdOrder, copyIds } from './ids/id-order.js';
import type { Ids } from './ids/ids.js';
import type { Crew } from './kernels/binding.js';
import { SPARE_ENTRIES_PER_CHUNK, Slot } from './kernels/layout.js';
import { MAX_SNAPSHOT_EDGES } from './limits.js';
import type { Adjacency } from './lists/adjacency.js';
import type { Arena } from './memory/arena.js';
import { Region } from './memory/region.js';
import { shared } from './memory/shared-memory.js';
import type { Structure } from './snapshot.js';

/** A snapshot lies outside the arena, so its lists pass through there about this many at a time. */
const STAGED_ENTRIES = 2 ** 19;
const ENTRIES_PER_CHUNK = 2 ** 14;

export class SnapshotMaker {
  private readonly staged: Region<Int32Array>;
  private readonly lastStaged: Region<Int32Array>;
  private readonly spare: Region<Int32Array>;
  private readonly cuts: Region<Int32Array>;

  constructor(
    arena: Arena,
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
  take(crew: Crew): [Structure, order: Int32Array] {
    if (this.adjacency.edgeCount > MAX_SNAPSHOT_EDGES) {
      throw new LimitError(
        `the analyses take up to ${MAX_SNAPSHOT_EDGES} edges. Use \`stream spark\``,
      );
    }
    const order = this.idOrder.sort(crew);
    const vertexCount = order.length;
    const ranks = this.idOrder.ranks.items;
    const { headers } = this.adjacency;
    const offsets = shared(Int32Array, vertexCount + 1);
    for (let v = 0; v < vertexCount; v++) offsets[v + 1] = headers[2 * order[v] + 1];
    for (let v = 0; v < vertexCount; v++) {
      ranks[order[v]] = v;
      offsets[v + 1] += offsets[v];
    }
    const neighbors = this.copyLists(crew, offsets);
    return [{ vertexCount, offsets, neighbors, ids: copyIds(this.ids, order) }, order];
  }

  /** Stretches take turns in two arrays, so that one is copied out while the next is made. */
  private copyLists(crew: Crew, offsets: Int32Array): Int32Array {
    const vertexCount = offsets.length - 1;
    const neighbors = shared(Int32Array, offsets[vertexCount]);
    const cuts = this.cuts.fit(2 * (STAGED_ENTRIES / ENTRIES_PER_CHUNK + 1), 0);
    let copyOut = (): void => {};
    for (let first = 0, end = 0; first < vertexCount; first = end) {
      let chunks = 0;
      const staged = (): number => offsets[end] - offsets[first];
      for (cuts[0] = first; end < vertexCount && staged() < STAGED_ENTRIES;) {
        const goal = offsets[end] + ENTRIES_PER_CHUNK;
        while (end < vertexCount && offsets[end] < goal) end++;
        cuts[2 * ++chunks] = end;
        cuts[2 * chunks + 1] = staged();
      }
      this.spare.fit(staged() + SPARE_ENTRIES_PER_CHUNK * chunks, 0);
      this.staged.swap(this.lastStaged);
      const lists = this.staged.fit(staged(), 0).subarray(0, staged());
      crew.run('copyLists', chunks, copyOut);
      const at = offsets[first];
      copyOut = (): void => neighbors.set(lists, at);
    }
    copyOut();
    return neighbors;
  }
}
