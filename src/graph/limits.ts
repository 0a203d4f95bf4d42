/** Two 32-bit header slots a vertex are addressed with signed 32-bit arithmetic. */
export const MAX_VERTICES = 2 ** 29;

/** 32-bit slots in the pool of neighbour lists: an edge takes two, plus room to grow. */
export const MAX_LIST_SLOTS = 2 ** 31 - 1;

/** Bytes of all ids that are not small integers, together. */
export const MAX_ID_TEXT_BYTES = 2 ** 32 - 1;

/** Plain integers up to this are kept as numbers. Larger ones are kept as text. */
export const MAX_SMALL_INTEGER = 2 ** 31 - 1;

/** Pairs of vertices inside a window: eight 32-bit fields each, in one array. */
export const MAX_WINDOW_PAIRS = 2 ** 28;
