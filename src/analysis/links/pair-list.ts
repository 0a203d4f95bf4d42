import { type IdTable, idOf } from '../../graph/ids/id-table.js';
import type { LinkRow } from './scores.js';

/** Scored pairs of vertex numbers, as plain arrays that can cross threads. */
export interface ScoredPairs {
  /** Pair i is `ends[2 * i]` and `ends[2 * i + 1]`. */
  readonly ends: Int32Array;
  readonly scores: Float64Array;
}

/** Rows are made a page at a time, so a long result is never all objects at once. */
const ROWS_PER_PAGE = 2048;

/** A list of scored pairs that grows as needed. */
export class PairList implements ScoredPairs {
  size = 0;
  ends = new Int32Array(32);
  scores = new Float64Array(16);

  /** Adds `count` slots, and returns the first. */
  extend(count: number): number {
    const first = this.size;
    this.size += count;
    if (this.size > this.scores.length) {
      const { ends, scores } = this;
      this.scores = new Float64Array(Math.max(this.size, 2 * scores.length));
      this.ends = new Int32Array(2 * this.scores.length);
      this.scores.set(scores);
      this.ends.set(ends);
    }
    return first;
  }

  set(slot: number, u: number, v: number, score: number): void {
    this.ends[2 * slot] = u;
    this.ends[2 * slot + 1] = v;
    this.scores[slot] = score;
  }

  copy(slot: number, from: ScoredPairs, index: number): void {
    this.set(slot, from.ends[2 * index], from.ends[2 * index + 1], from.scores[index]);
  }

  push(u: number, v: number, score: number): void {
    this.set(this.extend(1), u, v, score);
  }

  /** Drops the pairs whose second vertex and score fail the test. */
  keep(test: (v: number, score: number) => boolean): void {
    let kept = 0;
    for (let i = 0; i < this.size; i++)
      if (test(this.ends[2 * i + 1], this.scores[i])) this.copy(kept++, this, i);
    this.size = kept;
  }

  pairs(): ScoredPairs {
    return { ends: this.ends.slice(0, 2 * this.size), scores: this.scores.slice(0, this.size) };
  }
}

export function* pagesOf({ ends, scores }: ScoredPairs, ids: IdTable): Generator<LinkRow[]> {
  for (let start = 0; start < scores.length; start += ROWS_PER_PAGE) {
    const end = Math.min(start + ROWS_PER_PAGE, scores.length);
    const rows: LinkRow[] = [];
    for (let i = start, u = ''; i < end; i++) {
      if (i === start || ends[2 * i] !== ends[2 * i - 2]) u = idOf(ids, ends[2 * i]);
      rows.push({ u, v: idOf(ids, ends[2 * i + 1]), score: scores[i] });
    }
    yield rows;
  }
}
