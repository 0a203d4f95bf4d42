// The memory in which edges are counted and peeled. Both TypeScript and AssemblyScript compile this
// file. The board and the workspaces are laid out as the engine's are.

/** The index of a word on the board. */
export const enum EdgeSlot {
  VertexCount = 64,
  /** The job's things, of which its chunks take equal shares. */
  First,
  End,

  // Counting. Edges are numbered in id order.
  Triangles,
  /** A copy of the snapshot's. */
  Offsets,
  Neighbors,
  /** The number of the first edge whose lesser end is this vertex, or a later one. */
  FirstEdges,
  /** For each thread, BitmapWords with a bit for each vertex. */
  Bitmaps,
  BitmapWords,

  // Peeling. Only edges in triangles take part, numbered anew in the same order.
  /** Two vertices for each edge. */
  Ends,
  /** Each edge's triangles that are left. Once it is being peeled, its complemented turn. */
  Counts,
  Headers,
  Lists,
  /** An edge with this many triangles left, or fewer, is to be peeled. */
  Level,
  Queue,
  /** For each segment, its edges that were not queued at its last search, as 16-bit offsets. */
  Waiting,
  /** For each segment, how many those are, and the least of their counts. */
  Segments,
  /** The edges of two rounds in their turns, and then the drafts of a third. */
  Tasks,
  /** For two rounds, room for so many pairs of edges: the other two of each triangle found. */
  Pairs,
  PairRoom,
  /** The vertices whose lists are due to be swept. */
  Littered,
  LitteredCount,

  /** Threads add to it, so it has a line to itself. */
  QueueLength = 112,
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

export const enum Task {
  /** The end with the longer list, and the other. */
  Target,
  Other,
  /** Where its pairs go, and how many were found. */
  FirstPair,
  PairCount,
  Words,
}

export const SEGMENT_EDGES = 1 << 14;

/** Lists are swept between two rounds, so a round must not leave them too much litter. */
export const MOST_TASKS = 1 << 12;
