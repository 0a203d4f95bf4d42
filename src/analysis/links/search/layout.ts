// The memory in which lists are walked. Both TypeScript and AssemblyScript compile this file. The
// board and the workspaces are laid out as the engine's are.

/** The index of a word on the board. */
export const enum WalkSlot {
  VertexCount = 64,
  /** For each vertex, a Header. */
  Headers,
  /** The lists of partners, each ascending. */
  Entries,
  /** For each vertex, a byte of its degree, which stops at MOST_SHORT_DEGREE. */
  ShortDegrees,
  /** How many threads have taken their scratch. */
  ThreadsTaken,
}

/** All that a walk needs to know of a neighbour, in one place: each place is a cache miss. */
export const enum Header {
  Start,
  Length,
  /**
   * In the whole graph. For a score that goes by the partner's degree, it is the most favourable of
   * those on the list instead, or 0 until a search has looked for that.
   */
  Degree,
  /** What it adds to a weighted score, as a 32-bit float. */
  Weight,
  Words,
}

/** The index of a word at the start of a thread's workspace. */
export const enum OwnSlot {
  // Arrays with a place for each neighbour of the vertex in hand.
  Via,
  Starts,
  Lengths,
  Degrees,
  Weights,
  // And for each list that is selected: which it is, where its stretch lies, and its units.
  Selected,
  Froms,
  Tos,
  Units,
  // And for each vertex: its cell. Then the caught vertices, and their sums.
  Cells,
  Caught,
  Sums,

  HighestTier,
  /** Floats: the greatest weight of a list, and that of those skipped below their tier. */
  Heaviest,
  AlsoSkipped,
  /** The entries that the last tally was given. */
  Volume,
}

/** A list of length 2^k to 2^(k+1) - 1 is in tier k. No list is in this one. */
export const TOP_TIER = 30;

/** For each tier, the number, total length and weight of the lists in it or above: byte offsets. */
export const enum TierTable {
  CountFrom = 1 << 15,
  VolumeFrom = CountFrom + 128,
  /** Doubles. */
  WeightFrom = VolumeFrom + 128,
}

export const MOST_SHORT_DEGREE = 255;

/** Set in the cell of a vertex that has been caught. All sums stay below it. */
export const CAUGHT = 1 << 30;
