// How many records a batch may hold: enough to be efficient, and no more than memory can take.
import { BYTES_PER_BARE_VERTEX, claimMemory, memoryRoom } from '../graph/memory/budget.js';
import type { Graph } from '../graph/graph.js';
import type { Slice } from './batcher.js';

// A batch reads each of its anchors' lists once, so a larger graph is worth larger batches. Growing
// with the records also gives the history its early points.
const MIN_BATCH = 2 ** 8;
const MAX_BATCH = 2 ** 21;
const SHARE_OF_RECORDS = 2 / 3;
const SHARE_OF_EDGES = 1 / 4;
/** Batches grow past this only with the edges, so that a graph that forgets stays small. */
const MODEST_BATCH = 2 ** 20;

/** About the most that a record adds: two new vertices, their lists, a window's entry and scratch. */
const BYTES_PER_RECORD = 256;
/** What a batch has used stays in use, so under a window it must leave most of the room. */
const ROOM_SHARE = 1 / 4;
/** Batches shrink as memory fills, down to this. When even that does not fit, the run is refused. */
const LAST_BATCH = 2 ** 12;

/** Measuring costs as much as a thousand records, so with room to spare it waits for this many. */
const AMPLE_STRETCH = 2 ** 17;

export class BatchSize {
  private affordable = 0;
  private measuredAt = -Infinity;

  constructor(private readonly graph: Graph) {
    this.measure();
  }

  /** It changes only when a batch has been taken. */
  get records(): number {
    const { counters, adjacency } = this.graph;
    const limit = Math.min(MAX_BATCH, Math.max(MODEST_BATCH, SHARE_OF_EDGES * adjacency.edgeCount));
    const efficient = Math.min(limit, Math.max(MIN_BATCH, SHARE_OF_RECORDS * counters.records));
    return Math.floor(Math.min(efficient, this.affordable));
  }

  /** Before a batch has changed anything, so that all before it can still be saved. */
  claim(slices: Slice[]): void {
    let [records, bytes] = [0, 0];
    for (const { chunk, from, to, declared } of slices) {
      records += to - from;
      bytes +=
        (from === 0 ? chunk.text.length : 0) + BYTES_PER_BARE_VERTEX * (declared?.length ?? 0);
    }
    claimMemory(bytes + (this.isAmple ? 0 : BYTES_PER_RECORD * Math.min(records, LAST_BATCH)));
  }

  /** After a batch. */
  measure(): void {
    const { records } = this.graph.counters;
    if (records - this.measuredAt < (this.isAmple ? AMPLE_STRETCH : LAST_BATCH)) return;
    this.measuredAt = records;
    this.affordable = Math.max(LAST_BATCH, (ROOM_SHARE * memoryRoom()) / BYTES_PER_RECORD);
  }

  private get isAmple(): boolean {
    return this.affordable > MAX_BATCH;
  }
}
