// A sliding window. It turns records into additions and removals, one record at a time, so that the
// graph is always what the records inside the window would give by themselves.
import { ExpiryQueue } from './expiry-queue.js';
import { type Ids, VACANT } from './ids.js';
import { IntList } from './int-list.js';
import { keep } from './prefetch.js';
import { grown, shared } from './shared-memory.js';
import { unflagged } from './kernels/prepare-edges.js';
import { NONE, WindowEntries } from './window-entries.js';

/** The last so many records, or the records of the last so many milliseconds. */
export type WindowSize = number | { readonly milliseconds: number };

const UNITS = [
  ['d', 86400e3],
  ['h', 3600e3],
  ['m', 60e3],
  ['s', 1e3],
] as const;

/** As `--window` takes it. */
export function describeWindow(size: WindowSize): string {
  if (typeof size === 'number') return String(size);
  const [unit, length] = UNITS.find(([, length]) => size.milliseconds % length === 0) ?? ['ms', 1];
  return `${size.milliseconds / length}${unit}`;
}

/** `v` is complemented for a removal. */
export type RecordVisitor = (u: number, v: number, time: number) => void;

export class Window {
  /** The greatest time read so far. In a window of records, a record's time is its number. */
  now = -Infinity;
  readonly isTimed: boolean;
  /** What the records did to the graph, in order: pairs, the second end complemented to remove. */
  readonly changes = new IntList();
  /** Told of each record that is taken in, for the checkpoint. */
  onRecord: RecordVisitor | undefined;
  private readonly span: number;
  private readonly entries = new WindowEntries();
  private readonly queue = new ExpiryQueue();
  /** For each vertex, how many pairs name it. It leaves at 0. */
  private holders = shared(Int32Array, 0);
  private readonly unheld = new IntList();

  constructor(readonly size: WindowSize) {
    this.isTimed = typeof size !== 'number';
    this.span = typeof size === 'number' ? size : size.milliseconds;
  }

  get recordCount(): number {
    return this.entries.count;
  }

  fit(vertexSlots: number): void {
    this.holders = grown(this.holders, vertexSlots);
  }

  /** Loads what `admit` will need for these records, and for as many that they may push out. */
  load(edges: Int32Array): void {
    const { entries, holders } = this;
    const leaving = this.queue.upcoming(edges.length / 2);
    let loaded = 0;
    for (let i = 0; i < leaving.length; i++) loaded ^= entries.low(leaving[i]);
    const touch = (u: number, v: number): number =>
      entries.touch(Math.min(u, v), Math.max(u, v)) ^ holders[u] ^ holders[v];
    for (let i = 0; i < leaving.length; i++) {
      loaded ^= touch(entries.low(leaving[i]), unflagged(entries.high(leaving[i])));
    }
    for (let i = 0; i < edges.length; i += 2) loaded ^= touch(edges[i], unflagged(edges[i + 1]));
    keep(loaded);
  }

  /** Takes in a record. Returns false if it is too old for the window. */
  admit(u: number, v: number, time: number): boolean {
    if (time > this.now) this.advance(time);
    if (!this.covers(time)) {
      this.unheld.push(u);
      this.unheld.push(unflagged(v));
      return false;
    }
    this.remember(u, v, time);
    this.change(u, v);
    return true;
  }

  /** A vertex that a file declares has no record to expire with, so it stays. */
  pin(vertex: number): void {
    this.remember(vertex, vertex, Infinity);
  }

  /** Takes back a stored record, once `now` has been restored. */
  restore(u: number, v: number, time: number): void {
    if (this.covers(time)) this.remember(u, v, time);
  }

  /** Frees the ids that no record names any more. Their edges are among `changes`. */
  releaseVertices(ids: Ids): void {
    for (const vertex of this.unheld.drain()) {
      if (this.holders[vertex] === 0 && ids.keys[vertex] !== VACANT) ids.release(vertex);
    }
  }

  /** Visits records that would rebuild this window if restored in the same order. */
  forEachRecord(visit: RecordVisitor): void {
    const { entries } = this;
    const stack: number[] = [];
    this.forEachTop((top) => {
      for (let entry = top; entry !== NONE; entry = entries.below(entry)) stack.push(entry);
      for (let entry = stack.pop(); entry !== undefined; entry = stack.pop()) {
        visit(entries.low(entry), entries.high(entry), entries.time(entry));
      }
    });
  }

  /** Fills `changes` with every edge, for a graph that is being restored. */
  addAllEdges(): void {
    this.forEachTop((top) => {
      if (this.entries.high(top) >= 0) this.change(this.entries.low(top), this.entries.high(top));
    });
  }

  private forEachTop(visit: (top: number) => void): void {
    for (let entry = 0; entry < this.entries.slots; entry++) {
      if (!Number.isNaN(this.entries.due(entry))) visit(entry);
    }
  }

  private covers(time: number): boolean {
    return time > this.now - this.span;
  }

  private change(u: number, v: number): void {
    if (u === unflagged(v)) return;
    this.changes.push(u);
    this.changes.push(v);
  }

  private remember(u: number, v: number, time: number): void {
    const { entries } = this;
    const low = Math.min(u, unflagged(v));
    const high = Math.max(u, unflagged(v));
    const flagged = v < 0 && low !== high ? ~high : high;
    let top = entries.find(low, high);
    if (top === NONE) {
      top = entries.create(low, flagged, time);
      this.holders[low]++;
      this.holders[high]++;
    } else {
      entries.push(top, flagged, time);
    }
    // A refreshed pair keeps its place in the queue, and is put back when that comes up.
    if (!(entries.due(top) <= entries.time(top))) this.schedule(top);
    this.onRecord?.(u, v, time);
  }

  private schedule(top: number): void {
    const time = this.entries.time(top);
    this.entries.setDue(top, time);
    if (time < Infinity) this.queue.push(time, top);
  }

  private advance(now: number): void {
    const { entries, queue } = this;
    this.now = now;
    while (!this.covers(queue.earliest)) {
      const due = queue.earliest;
      const top = queue.pop();
      // A pair that was moved to an earlier place leaves a stale one behind.
      if (entries.due(top) === due) this.expire(top);
    }
  }

  private expire(top: number): void {
    const { entries } = this;
    const low = entries.low(top);
    const before = entries.high(top);
    const high = unflagged(before);
    let remains = true;
    while (remains && !this.covers(entries.time(top))) remains = entries.pop(top);
    const after = remains ? entries.high(top) : ~high;
    if (after !== before) this.change(low, after);
    if (remains) return this.schedule(top);
    if (--this.holders[low] === 0) this.unheld.push(low);
    if (--this.holders[high] === 0) this.unheld.push(high);
  }
}
