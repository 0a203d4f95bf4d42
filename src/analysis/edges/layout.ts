// The memory in which edges are counted and peeled. Both TypeScript and AssemblyScript compile this
// file. The board and the workspaces are laid out as the engine's are.

/** The index of a word on the board. */
export const enum EdgeSlot {
  // Arrays. An edge is known by its place in Ends, which holds two vertices for each.
  Ends = 64,
  /** Each edge's triangles. In a peeling, those that are left, and then its complemented turn. */
  Counts,
  Headers,
  Lists,
  /** The edges in the turn of their peeling. */
  Queue,
  /** For each segment, its edges that were not peeled at its last search, as 16-bit offsets. */
  Waiting,
  /** For each segment, how many are waiting, and the least count among those not queued. */
  Segments,
  /** The vertices whose lists are due to be swept. */
  Littered,

  VertexCount,
  /** The job's things, of which its chunks take equal shares. */
  First,
  End,
  /** An edge with this many triangles left, or fewer, is to be peeled. */
  Level,

  // Threads add to these, so each has a line to itself.
  QueueLength = 96,
  LitteredCount = 112,
}

/** A vertex's list is `Room` neighbours, ascending, and then `Room` edges that lead to them. */
export const enum Header {
  /** In pairs of words. */
  Start,
  Room,
  Length,
  /** Entries whose edge has been peeled. */
  Litter,
  Words,
}

export const SEGMENT_EDGES = 1 << 14;
