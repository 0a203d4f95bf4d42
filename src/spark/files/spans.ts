// Stretches of a file's bytes.

export type Span = [start: number, end: number];

/** A gap this short costs less to fetch than to skip, and Parquet's reader reads across some. */
const BRIDGED_BYTES = 16 << 10;

/** As few spans as cover these, in order and within a file of this size. */
export function merged(spans: readonly Span[], size: number): Span[] {
  const result: Span[] = [];
  for (const [from, to] of spans.toSorted(([a], [b]) => a - b)) {
    const [start, end] = [Math.max(0, from), Math.min(size, to)];
    const last = result.at(-1);
    if (!(start < end)) continue;
    if (last && start <= last[1] + BRIDGED_BYTES) last[1] = Math.max(last[1], end);
    else result.push([start, end]);
  }
  return result;
}

/** `spans` must be merged. */
export const covers = (spans: readonly Span[], [start, end]: Span): boolean =>
  start >= end || spans.some(([from, to]) => from <= start && end <= to);
