// Each vertex's triangle count, and the whole graph's figures that follow from the counts.
import type { Crew } from '../kernels/binding.js';
import { CLUSTERING_HALF_BITS, Count, EDGES_PER_CHUNK, Slot, Sum } from '../kernels/layout.js';
import { TALLY_FLAG_SHIFT, ThreadSlot } from '../kernels/layout.js';
import { type Arena, threadSlot } from '../memory/arena.js';
import { ChangeLog, PAGE_VERTICES, pagesFor } from '../memory/change-log.js';
import { Region } from '../memory/region.js';
import type { Sums } from './sums.js';

/** What one thread counts with. Between batches all but the sums is zero. */
interface Bench {
  readonly sharerBitmap: Region<Int32Array>;
  readonly sharers: Region<Int32Array>;
  readonly tallies: Region<Uint8Array>;
  readonly flags: Region<Uint8Array>;
  readonly sums: BigInt64Array;
}

/** With more edges than this, most flags would be set anyway. */
const MIN_EDGES_A_PAGE = 8;

/** The first chunk has the hubs, so a short run is cut finer for the threads to end together. */
const MIN_SHARED_CHUNKS = 24;

const DOUBLES = Count.Words / 2;

export class Counts {
  readonly changes: ChangeLog;
  private readonly records: Region<Int32Array>;
  private doubles: Float64Array = new Float64Array(0);
  private readonly pageDegrees: Region<Int32Array>;
  private readonly benches: Bench[] = [];
  private pages = 0;

  constructor(private readonly arena: Arena) {
    this.records = new Region(arena, Int32Array, Slot.Counts);
    this.pageDegrees = new Region(arena, Int32Array, Slot.PageDegrees);
    this.changes = new ChangeLog(arena, Slot.CountLog);
    this.fitThreads(1);
  }

  triangles(vertex: number): number {
    return this.doubles[DOUBLES * vertex];
  }

  degree(vertex: number): number {
    return this.records.items[Count.Words * vertex + Count.Degree];
  }

  /** Fills both arrays, from this vertex on. */
  read(first: number, degrees: Int32Array, triangles: Float64Array): void {
    const words = this.records.items.subarray(Count.Words * first + Count.Degree);
    const doubles = this.doubles.subarray(DOUBLES * first);
    for (let i = 0, stride = DOUBLES; i < degrees.length; i++) {
      degrees[i] = words[Count.Words * i];
      triangles[i] = doubles[stride * i];
    }
  }

  get maxDegree(): number {
    const degrees = this.pageDegrees.items;
    let most = 0;
    for (let page = 0; page < this.pages; page++) most = Math.max(most, degrees[page]);
    return most;
  }

  get sums(): Sums {
    const total = (sum: Sum): bigint => this.benches.reduce((all, { sums }) => all + sums[sum], 0n);
    return {
      corners: total(Sum.Corners),
      wedges: total(Sum.Wedges),
      clustering:
        (total(Sum.ClusteringHigh) << BigInt(CLUSTERING_HALF_BITS)) + total(Sum.ClusteringLow),
    };
  }

  fit(vertexSlots: number): void {
    if (pagesFor(vertexSlots) <= this.pages) return;
    this.pages = pagesFor(vertexSlots);
    const { buffer, byteOffset } = this.records.extend(Count.Words * this.pages * PAGE_VERTICES);
    this.doubles = new Float64Array(buffer, byteOffset, DOUBLES * this.pages * PAGE_VERTICES);
    this.pageDegrees.extend(this.pages);
    this.changes.fit(vertexSlots);
  }

  /** For lists that gain up to so many entries. Returns how long one can then be. */
  makeRoomToIntersect(crew: Crew, gain: number): number {
    this.fitThreads(crew.threads);
    const longestList = this.maxDegree + gain;
    for (const { sharers } of this.benches) sharers.fit(longestList, 0);
    return longestList;
  }

  /** Counts the triangles of edges that `Adjacency` has just added or removed. See `Crew.run`. */
  update(crew: Crew, edges: Int32Array, removes: boolean, meanwhile?: () => void): void {
    if (edges.length === 0) return;
    this.makeRoomToIntersect(crew, edges.length / 2);
    const chunks = Math.ceil(edges.length / 2 / EDGES_PER_CHUNK);
    this.arena.setRun(edges);
    this.arena.board[Slot.SettlesAll] = Number(edges.length / 2 > MIN_EDGES_A_PAGE * this.pages);
    this.arena.board[Slot.Removes] = Number(removes);
    crew.run('tallyTriangles', chunks > 1 ? Math.max(chunks, MIN_SHARED_CHUNKS) : 1, meanwhile);
    crew.run('settleCounts', Math.min(this.pages, 2 * chunks - 1));
  }

  /** For counts that come from elsewhere. `finishRestore` must follow. */
  restore(vertex: number, degree: number, triangles: number): void {
    this.records.items[Count.Words * vertex + Count.Degree] = degree;
    this.doubles[DOUBLES * vertex] = triangles;
  }

  /** Before all counts are restored again. */
  clear(): void {
    this.records.items.fill(0, 0, Count.Words * this.pages * PAGE_VERTICES);
  }

  finishRestore(crew: Crew): void {
    this.fitThreads(crew.threads);
    for (const { sums } of this.benches) sums.fill(0n);
    crew.run('sumCounts', Math.ceil(this.pages / 16));
  }

  private fitThreads(threads: number): void {
    const { arena, benches } = this;
    for (let thread = benches.length; thread < threads; thread++) {
      const sumsAt = 4 * threadSlot(thread, ThreadSlot.Sums);
      benches.push({
        sharerBitmap: new Region(arena, Int32Array, threadSlot(thread, ThreadSlot.SharerBitmap)),
        sharers: new Region(arena, Int32Array, threadSlot(thread, ThreadSlot.Sharers)),
        tallies: new Region(arena, Uint8Array, threadSlot(thread, ThreadSlot.Tallies)),
        flags: new Region(arena, Uint8Array, threadSlot(thread, ThreadSlot.TallyFlags)),
        sums: new BigInt64Array(arena.buffer, sumsAt, Sum.ClusteringLow + 1),
      });
    }
    arena.board[Slot.Threads] = benches.length;
    const vertices = this.pages * PAGE_VERTICES;
    for (const { sharerBitmap, tallies, flags } of benches) {
      sharerBitmap.fit(vertices / 32, 0);
      tallies.extend(vertices);
      flags.fit(vertices >> TALLY_FLAG_SHIFT, 0);
    }
  }
}
