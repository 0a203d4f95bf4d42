/** Two 32-bit header slots a vertex are addressed with signed 32-bit arithmetic. */
export const MAX_VERTICES = 2 ** 29;

/** V8 gives a 64-bit WebAssembly memory 16 GiB. One page less, and all of it can be one array. */
export const MAX_GRAPH_BYTES = 2 ** 34 - 2 ** 16;

/** A snapshot's offsets are signed 32-bit integers, and an edge takes two entries. */
export const MAX_SNAPSHOT_EDGES = 2 ** 30 - 1;

/** Bytes of all ids that are not small integers, together. */
export const MAX_ID_TEXT_BYTES = 2 ** 32 - 1;

/** Plain integers up to this are kept as numbers. Larger ones are kept as text. */
export const MAX_SMALL_INTEGER = 2 ** 31 - 1;
