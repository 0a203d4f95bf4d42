// Each vertex's triangle count, and the whole graph's figures that follow from the counts.
import type { Arena } from './arena.js';
import { ChangeSet } from './change-set.js';
import type { Crew } from './kernels/index.js';
import { VERTICES_PER_CHUNK } from './kernels/sweep-counts.js';
import { grown, shared } from './shared-memory.js';
import { MAX_DEGREE, SUM_FIELDS, VertexSums } from './vertex-sums.js';

export class Counts {
  triangles: Float64Array;
  /** The degrees that `sums` stands on. They trail the lists' only in the middle of a batch. */
  degrees: Int32Array;
  sums = new VertexSums();
  maxDegree = 0;
  readonly changes: ChangeSet;
  private chunkSums: Float64Array;
  private vertexSlots = 0;
  /** How many vertices have each degree above 0. Made only once the largest degree may fall. */
  private verticesOfDegree: Int32Array | undefined;

  constructor(private readonly arena: Arena) {
    this.triangles = arena.take(Float64Array, 0);
    this.degrees = arena.take(Int32Array, 0);
    this.chunkSums = arena.take(Float64Array, 0);
    this.changes = new ChangeSet(arena);
  }

  fit(vertexSlots: number): void {
    this.vertexSlots = vertexSlots;
    this.triangles = this.arena.grown(this.triangles, vertexSlots);
    this.degrees = this.arena.grown(this.degrees, vertexSlots);
    this.changes.fit(vertexSlots);
  }

  /** Gives one vertex its new degree and `gained` more triangles. */
  update(vertex: number, degree: number, gained: number): void {
    const oldDegree = this.degrees[vertex];
    if (degree === oldDegree && gained === 0) return;
    this.sums.addVertex(oldDegree, this.triangles[vertex], -1);
    this.triangles[vertex] += gained;
    this.sums.addVertex(degree, this.triangles[vertex], 1);
    if (degree !== oldDegree) this.trackMaxDegree(oldDegree, degree);
    this.degrees[vertex] = degree;
    this.changes.add(vertex);
  }

  /** Updates every vertex from the lists' headers and the tallies, which it clears. */
  sweep(crew: Crew, headers: Int32Array, tallies: Int32Array[], sign: number): void {
    const { vertexSlots, triangles, degrees } = this;
    const chunks = Math.ceil(vertexSlots / VERTICES_PER_CHUNK);
    this.chunkSums = this.arena.grown(this.chunkSums, chunks * SUM_FIELDS);
    const sums = this.chunkSums.subarray(0, chunks * SUM_FIELDS);
    const changed = this.changes.flags;
    this.changes.stopListing();
    const job = { vertexSlots, headers, tallies, sign, triangles, degrees, changed, sums };
    crew.run('sweepCounts', job, chunks);
    this.adopt(sums);
  }

  /** Sums the figures afresh, after `triangles` and `degrees` were filled from a checkpoint. */
  finishRestore(): void {
    const chunks = Math.ceil(this.vertexSlots / VERTICES_PER_CHUNK);
    const sums = new Float64Array(chunks * SUM_FIELDS);
    for (let chunk = 0; chunk < chunks; chunk++) {
      const from = chunk * VERTICES_PER_CHUNK;
      const to = Math.min(this.vertexSlots, from + VERTICES_PER_CHUNK);
      VertexSums.sumRange(this.degrees, this.triangles, from, to, sums, chunk * SUM_FIELDS);
    }
    this.adopt(sums);
  }

  private adopt(chunkSums: Float64Array): void {
    this.sums = new VertexSums();
    this.maxDegree = 0;
    this.verticesOfDegree = undefined;
    for (let at = 0; at < chunkSums.length; at += SUM_FIELDS) {
      this.sums.addRange(chunkSums, at);
      this.maxDegree = Math.max(this.maxDegree, chunkSums[at + MAX_DEGREE]);
    }
  }

  private trackMaxDegree(oldDegree: number, degree: number): void {
    if (degree > this.maxDegree) this.maxDegree = degree;
    if (!this.verticesOfDegree && oldDegree < this.maxDegree) return;
    const histogram = grown(this.verticesOfDegree ?? this.countDegrees(), this.maxDegree + 1);
    this.verticesOfDegree = histogram;
    histogram[oldDegree]--;
    histogram[degree]++;
    while (this.maxDegree > 0 && histogram[this.maxDegree] === 0) this.maxDegree--;
  }

  private countDegrees(): Int32Array {
    const histogram = shared(Int32Array, this.maxDegree + 1);
    for (let vertex = 0; vertex < this.vertexSlots; vertex++) histogram[this.degrees[vertex]]++;
    return histogram;
  }
}
