// How a graph's memory is laid out. Both TypeScript and AssemblyScript compile this file.
//
// The memory starts with a line of zeros, the board, and a workspace for each thread. Arrays and
// neighbour lists share the rest. The board is 32-bit words: a kernel finds its arguments there.
// An address on it counts 8 bytes, and a list's start counts quads, so both reach 16 GiB.

export const LINE_BYTES = 64;
export const ADDRESS_SHIFT = 3;
/** List entries that one vector holds. */
export const QUAD = 4;

/** The index of a word on the board. */
export const enum Slot {
  // The memory, in lines. It is full once a claim has failed.
  NextLine = 16,
  EndLine,
  IsFull,
  FirstSpare,
  ClaimLock,

  // The job in hand.
  Chunks = 32,
  Threads,
  /** Pairs of vertices, or the codes of ids, and how many. */
  Run,
  RunLength,
  Removes,
  Seed,

  // Sorting.
  SortedTo,
  SortField,
  DigitShift,
  DigitMask,
  Histograms,

  // Lists, and a batch's way into them.
  Headers,
  Classes,
  Edges,
  Spare,
  Outcomes,
  Lengths,
  /** The lengths do not tell which lists need tidying. */
  TidiesAll,

  // What a kernel has counted, until the graph's counters take it.
  Duplicates,
  Removed,
  Absent,
  Late,
  SelfLoops,

  // Ids.
  VertexSlots,
  Keys,
  Vacancies,
  VacancyCount,
  Direct,
  DirectBound,
  TextEntries,
  TextWordsUsed,
  TextWordsReleased,
  Text,
  TextOffsets,
  Missing,
  Probe,

  // Counts.
  Counts,
  PageDegrees,
  /** The run is so long that looking at every tally costs less than flagging the touched. */
  SettlesAll,

  // Snapshots.
  Order,
  Ranks,
  Staged,
  LastStaged,
  StagedSpare,
  /** For each chunk and the end: a place in the order, and where its list is staged. */
  Cuts,
  Piles,
  PileBits,
  PileOffsets,
  UpwardCursors,
  DownwardCursors,
  PilesDisagree,

  // The window.
  Times,
  /** For each record of the run, the latest time that had left the window when it came. */
  Horizons,
  Holders,
  NotesExpiries,

  // A rehearsal: pairs of vertices, and for each a byte of `Move` and its common neighbours' count.
  Moves,
  MoveCount,
  NextMove,
  MoveFlags,
  Commons,
  Corners,
  LastCorners,

  // A checkpoint's entries. They are read from Text.
  Written,
  Listed,
  ListedTimes,
  WritesAllCounts,
  /** Sets of vertices. If there are any, an edge is read if it has a wanted end and no unwanted. */
  Wanted,
  Unwanted,
  /** The wanted, modulo FOLDED_VERTICES. */
  FoldedWanted,

  // Each of these starts a TableSlot or a LogSlot.
  SparseTable = 128,
  TextTable = 132,
  IdLog = 140,
  CountLog = 144,

  /** Doubles, two words each. */
  Now = 148,
  Span = 150,

  /** Entries in a list's block, for each of the size classes. */
  Capacities = 192,
  /** ACCOUNT_WORDS for each partition. */
  Accounts = 256,
  /** SHARD_WORDS for each of a window's shards. */
  Shards = 1024,
}

/** A hash table. A key's home is the top `32 - Shift` bits of its hash. */
export const enum TableSlot {
  Cells,
  Shift,
  Size,
}

/** The vertices that have changed: a word for each 32 and each reader, and a byte for each page. */
export const enum LogSlot {
  Words,
  Pages,
}
export const enum Reader {
  Checkpoint,
  Leaders,
}
export const LOG_READERS = 2;

export const MAX_THREADS = 64;
export const FIRST_WORKSPACE = 1 << 16;
/** A workspace ends in a table of marks, of which small graphs touch only the start. */
export const MARK_TABLE_BITS = 17;
export const WORKSPACE_BYTES = (1 << 16) + (4 << MARK_TABLE_BITS);

/** The index of a word at the start of a thread's workspace. */
export const enum ThreadSlot {
  SharerBitmap,
  Sharers,
  Tallies,
  TallyFlags,
  /** Four 64-bit integers, by `Sum`. */
  Sums = 8,
}

/** Clustering is in units of 2^-60, and its terms are split so that any number of them add up. */
export const enum Sum {
  Corners,
  Wedges,
  ClusteringHigh,
  ClusteringLow,
}
export const CLUSTERING_HALF_BITS = 30;

/** The words of a vertex's counts. The triangles are a double. */
export const enum Count {
  Triangles = 0,
  /** The degree that the sums stand on. It trails the list's only in the middle of a batch. */
  Degree = 2,
  /** What the threads' tallies could not hold. */
  Carry,
  Words,
}

/** Vertices are logged, and their largest degree is kept, by pages. */
export const PAGE_SHIFT = 12;
/** One flag says whether any of 2^8 vertices has a tally. */
export const TALLY_FLAG_SHIFT = 8;

/** Vertices fall in partitions, each with blocks of its own, so that threads can change lists at once. */
export const PARTITIONS = 8;
export const SIZE_CLASSES = 55;

/** The words of a partition's account. Sizes are in quads. */
export const enum Account {
  Claimed,
  Free,
  SlabNext,
  SlabEnd,
  /** The first free block of each class. A free block's first entry links to the next. */
  FirstFree,
}
export const ACCOUNT_WORDS = 64;

export const enum SortField {
  First,
  Second,
  /** The first end's size class, largest first. Self-loops go last. */
  Rank,
}
/** More buckets than 2^12 scatter writes over more lines than the caches hold. */
export const MAX_DIGIT_BITS = 12;
export const RANK_BITS = 6;

/** Edges a chunk: small enough to balance the threads, large enough to hide taking one. */
export const EDGES_PER_CHUNK = 1024;
export const IDS_PER_CHUNK = 4096;
/** Copying lists overruns by a vector, so the chunks' working room lies this far apart. */
export const SPARE_ENTRIES_PER_CHUNK = 16;

/** What a rehearsal is to do with a pair, and what it found. */
export const enum Move {
  Applies = 1,
  Intersects = 2,
  WasThere = 4,
  HasChanged = 8,
}
/** A rehearsal pauses after so many moves, or once they have so many common neighbours. */
export const MOVES_PER_STRETCH = 4096;
export const CORNERS_PER_STRETCH = 1 << 16;

/** The key of a vertex number that is not in use. */
export const VACANT = -1;

/** The words of an id that is no small integer. Its bytes take whole words. */
export const enum TextEntry {
  Vertex,
  Length,
  Bytes,
}

/** What follows the vertex in a checkpoint's entry of an id. */
export const enum IdTag {
  Vacant,
  Integer,
  /** Plus the text's length. */
  Text,
}

/** The words that tell a thread which counts to write, and where. It gives their length. */
export const enum Stretch {
  Page,
  EndPage,
  Start,
  Bytes,
  Words,
}

/** A set of so many vertices stays in the first cache, and rules out most edges of any graph. */
export const FOLDED_VERTICES = 1 << 17;

export const enum ReadEnd {
  More,
  Done,
  Damaged,
}

/** A window's pairs of vertices fall in shards, so that threads can keep its books at once. */
export const SHARD_BITS = 2;
export const SHARD_WORDS = 32;

export const enum ShardSlot {
  /** From a pair's hash to its top entry. */
  Table,
  Entries = 4,
  EntrySlots,
  EntryCount,
  FirstFreeEntry,
  Queue,
  QueueHead,
  QueueTail,
  Heap,
  HeapSize,
  Inbox,
  InboxCount,
  /** What its records have done to the graph: pairs, the second end complemented to remove. */
  Changes,
  ChangeCount,
  /** The pairs that it has begun to hold and, with the first end complemented, ceased to. */
  Holds,
  HoldCount,
  /** Those of the changes that time made: each a pair, then as a double the time that left. */
  Expiries,
  ExpiryPairs,
}

/** A record on its way to a shard: a pair, then as doubles its time and its horizon. */
export const INBOX_WORDS = 6;

/** The words of a record in a window. `Time` and `Due` are doubles. */
export const enum WindowEntry {
  Low,
  /** The higher vertex, complemented for a removal. */
  High,
  /** The entry under this one, or the next free entry. */
  Below,
  Time = 4,
  /** When a top entry is next looked at; never after its time. NaN for any other entry. */
  Due = 6,
  Words = 8,
}
/** Entry 0 is never used. */
export const NO_ENTRY = 0;
/** A place in the queue of expiries: a double and an entry. */
export const EXPIRY_WORDS = 3;
