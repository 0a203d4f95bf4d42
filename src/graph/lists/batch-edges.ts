// A batch's pairs of vertices, on their way from records to sorted runs of removals and additions.
import type { Crew } from '../kernels/binding.js';
import { EDGES_PER_CHUNK, Slot, SortField } from '../kernels/layout.js';
import type { Arena } from '../memory/arena.js';
import { Region } from '../memory/region.js';
import type { PairSorter } from './sort-pairs.js';

const EDGES_PER_ORIENTING = 4 * EDGES_PER_CHUNK;

/** The lists of so few vertices are as quick to reach in any order. */
const MOST_UNGROUPED_VERTICES = 2 ** 16;

/** No edge is in both. They are good until the next batch. */
export interface EdgeChanges {
  readonly removed: Int32Array;
  readonly added: Int32Array;
}

export class BatchEdges {
  /** A complemented second end is a removal. */
  readonly pairs: Region<Int32Array>;
  readonly spare: Region<Int32Array>;

  constructor(
    private readonly arena: Arena,
    private readonly sorter: PairSorter,
  ) {
    this.pairs = new Region(arena, Int32Array, Slot.Edges);
    this.spare = new Region(arena, Int32Array, Slot.Spare);
  }

  /** Groups the first `count` pairs by ranges of the vertex at one end, and returns them. */
  groupBy(crew: Crew, count: number, end: SortField.First | SortField.Second): Int32Array {
    const { arena, sorter, pairs, spare } = this;
    const vertexSlots = arena.board[Slot.VertexSlots];
    if (vertexSlots > MOST_UNGROUPED_VERTICES)
      sorter.group(crew, [pairs, spare], count, end, vertexSlots);
    return pairs.items.subarray(0, 2 * count);
  }

  /**
   * Orients the first `count` pairs, drops self-loops, and sorts the rest as `Adjacency` needs them.
   * With removals among them, each edge's records are reduced to the last.
   */
  arrange(crew: Crew, count: number, hasRemovals: boolean): EdgeChanges {
    const { arena, sorter, pairs, spare } = this;
    const loopsBefore = arena.board[Slot.SelfLoops];
    arena.setRun(pairs.items.subarray(0, 2 * count));
    crew.run('orientEdges', Math.ceil(count / EDGES_PER_ORIENTING));
    const edges = count - (arena.board[Slot.SelfLoops] - loopsBefore);

    const vertexSlots = arena.board[Slot.VertexSlots];
    // Sorting is stable, so one edge's records end up side by side and in order.
    if (hasRemovals) sorter.sort(crew, [pairs, spare], count, SortField.Second, vertexSlots);
    sorter.sort(crew, [pairs, spare], count, SortField.First, vertexSlots);
    sorter.sort(crew, [pairs, spare], count, SortField.Rank);

    spare.fit(2 * edges, 0);
    arena.setRun(pairs.items.subarray(0, 2 * edges));
    const removals = hasRemovals ? arena.kernels.netChanges() : 0;
    return {
      removed: spare.items.subarray(0, 2 * removals),
      added: pairs.items.subarray(0, 2 * arena.board[Slot.RunLength]),
    };
  }
}
