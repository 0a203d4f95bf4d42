import { setImmediate } from 'node:timers/promises';
import type { RunOptions } from '../parallel/tasks.js';

/** Enough to hide the cost of an await, and few enough for the rows to die young. */
const PAGE_ROWS = 2048;

/** Rows as plain numbers, end to end: each has the same number of vertices, and of figures. */
export interface NumberPage {
  readonly vertices: Int32Array;
  readonly figures: Float64Array;
}

/** Rows 0 to `count - 1`, made a page at a time. The event loop has a turn between pages. */
export async function* inPages<Page>(
  count: number,
  pageOf: (start: number, end: number) => Page,
  { signal, onProgress }: RunOptions,
): AsyncGenerator<Page, void> {
  for (let start = 0; start < count; start += PAGE_ROWS) {
    if (start > 0) await setImmediate();
    signal?.throwIfAborted();
    const end = Math.min(count, start + PAGE_ROWS);
    yield pageOf(start, end);
    onProgress?.(end, count);
  }
}

export function pagesOf<Row>(
  count: number,
  rowAt: (index: number) => Row,
  options: RunOptions,
): AsyncGenerator<Row[], void> {
  const pageOf = (start: number, end: number): Row[] => {
    const page: Row[] = [];
    for (let index = start; index < end; index++) page.push(rowAt(index));
    return page;
  };
  return inPages(count, pageOf, options);
}
