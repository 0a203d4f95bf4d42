// A batch is counted out of order, so the graph never is what it was just before one of its records.
// A rehearsal finds that out: it makes the batch's moves on the lists in order, and takes them back.
// The engine's steps stay the only ones that change the graph.
import type { Counts } from '../counts/counts.js';
import type { Crew } from '../kernels/binding.js';
import { CORNERS_PER_STRETCH, Slot } from '../kernels/layout.js';
import type { Arena } from '../memory/arena.js';
import { Region } from '../memory/region.js';
import { sharesFor } from './adjacency.js';

/** What some moves in a row have found. */
export interface Stretch {
  /** The place of its first move among them all. */
  readonly first: number;
  /** Pairs of vertices, the second complemented for a removal. */
  readonly pairs: Int32Array;
  /** Of `Move`. */
  readonly flags: Uint8Array;
  /** How many common neighbours each pair had. */
  readonly commons: Int32Array;
  /** Those neighbours, move after move, each move's in no order. */
  readonly corners: Int32Array;
}

export class Rehearsal {
  private readonly pairs: Region<Int32Array>;
  private readonly flags: Region<Uint8Array>;
  private readonly commons: Region<Int32Array>;
  private readonly corners: Region<Int32Array>;
  private readonly lastCorners: Region<Int32Array>;

  constructor(
    private readonly arena: Arena,
    private readonly counts: Counts,
  ) {
    this.pairs = new Region(arena, Int32Array, Slot.Moves);
    this.flags = new Region(arena, Uint8Array, Slot.MoveFlags);
    this.commons = new Region(arena, Int32Array, Slot.Commons);
    this.corners = new Region(arena, Int32Array, Slot.Corners);
    this.lastCorners = new Region(arena, Int32Array, Slot.LastCorners);
  }

  /** `see` is called while another thread makes the next stretch, so it must not read the lists. */
  run(crew: Crew, pairs: Int32Array, flags: Uint8Array, see: (stretch: Stretch) => void): void {
    const { arena } = this;
    const count = flags.length;
    const longestList = this.counts.makeRoomToIntersect(crew, count);
    this.pairs.fit(2 * count, 0).set(pairs);
    this.flags.fit(count, 0).set(flags);
    this.commons.fit(count, 0);
    arena.board[Slot.MoveCount] = count;
    arena.board[Slot.NextMove] = 0;

    let seeLast = (): void => {};
    for (let first = 0, end = 0; first < count; first = end) {
      this.corners.swap(this.lastCorners);
      const corners = this.corners.fit(CORNERS_PER_STRETCH + longestList, 0);
      // A job of one chunk would stay on this thread.
      crew.run('rehearse', first > 0 ? 2 : 1, seeLast);
      arena.requireRoom();
      end = arena.board[Slot.NextMove];
      const stretch = {
        first,
        pairs: pairs.subarray(2 * first, 2 * end),
        flags: this.flags.items.subarray(first, end),
        commons: this.commons.items.subarray(first, end),
        corners,
      };
      seeLast = (): void => see(stretch);
    }
    seeLast();
    crew.run('takeBack', sharesFor(crew, pairs));
    arena.requireRoom();
  }
}
