// These change how a neighbourhood reaches the machine, and never a result.

/** Each thread keeps a copy of this many numbers from the first lists: 16 MiB. */
export const RESIDENT_LENGTH = 1 << 22;

/**
 * Roots with this many candidates share one matrix of the graph's dense part. Their searches can
 * only end if they are shallow, and then a matrix for each root would cost more than the search.
 */
export const DENSE_CANDIDATES = 512;
