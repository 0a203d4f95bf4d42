import { setImmediate } from 'node:timers/promises';
import type { RunOptions } from '../parallel/tasks.js';

/** Enough to hide the cost of an await, and few enough for the rows to die young. */
const PAGE_ROWS = 2048;

/** Rows 0 to `count - 1`, made a page at a time. The event loop has a turn between pages. */
export async function* pagesOf<Row>(
  count: number,
  rowAt: (index: number) => Row,
  { signal, onProgress }: RunOptions,
): AsyncGenerator<Row[], void> {
  for (let start = 0; start < count; start += PAGE_ROWS) {
    if (start > 0) await setImmediate();
    signal?.throwIfAborted();
    const end = Math.min(count, start + PAGE_ROWS);
    const page: Row[] = [];
    for (let index = start; index < end; index++) page.push(rowAt(index));
    yield page;
    onProgress?.(end, count);
  }
}
