// Triangles in one colour subproblem, whose edges are distinct. Each edge is kept at its end of
// lower degree, so a triangle is met once, from its lowest vertex, and a hub's list is short.
import { Ownership } from './coloring.js';
import { Kind, type Task, sendNote } from './messages.js';
import { type Lists, Piece, listsOf } from './piece.js';
import { RangeOutbox } from './vertices-seen.js';

export class Subproblem {
  readonly piece: Piece;
  readonly owns: Ownership;
  readonly colorOf: Int32Array;
  /** The edges without the self-loops, which come along only to name their vertices. */
  readonly ends: Int32Array;

  constructor(task: Task, colors: number) {
    this.piece = new Piece(task);
    this.owns = new Ownership(colors, task.partition);
    const { seen, ends } = this.piece;
    this.colorOf = seen.buckets(colors);
    this.ends = new Int32Array(ends.length);
    let length = 0;
    for (let i = 0; i < ends.length; i += 2) {
      if (ends[i] === ends[i + 1]) continue;
      this.ends[length++] = ends[i];
      this.ends[length++] = ends[i + 1];
    }
    this.ends = this.ends.subarray(0, length);
  }

  /** Over all the subproblems, each edge and each self-loop is visited once. */
  forEachOwnedPair(visit: (u: number, v: number) => void): void {
    const { owns, colorOf } = this;
    const { ends } = this.piece;
    for (let i = 0; i < ends.length; i += 2) {
      if (owns.hasEdge(colorOf[ends[i]], colorOf[ends[i + 1]])) visit(ends[i], ends[i + 1]);
    }
  }

  /** How many of the triangles that this subproblem owns each vertex is in. */
  countTriangles(): Float64Array {
    const { owns, colorOf } = this;
    const { offsets, neighbors } = this.byLocalDegree();
    const triangles = new Float64Array(colorOf.length);
    const markedBy = new Int32Array(colorOf.length).fill(-1);
    for (let u = 0; u < colorOf.length; u++) {
      const end = offsets[u + 1];
      if (end - offsets[u] < 2) continue;
      for (let i = offsets[u]; i < end; i++) markedBy[neighbors[i]] = u;
      for (let i = offsets[u]; i < end; i++) {
        const v = neighbors[i];
        let found = 0;
        for (let j = offsets[v], last = offsets[v + 1]; j < last; j++) {
          const w = neighbors[j];
          if (markedBy[w] !== u || !owns.hasTriangle(colorOf[u], colorOf[v], colorOf[w])) continue;
          triangles[w]++;
          found++;
        }
        if (found === 0) continue;
        triangles[u] += found;
        triangles[v] += found;
      }
    }
    return triangles;
  }

  private byLocalDegree(): Lists {
    const { ends } = this;
    const degrees = new Int32Array(this.colorOf.length);
    for (let i = 0; i < ends.length; i++) degrees[ends[i]]++;
    return listsOf(degrees.length, ends, (u, v) => (degrees[u] - degrees[v] || u - v) < 0);
  }
}

/** Sends each vertex's share of its degree and its triangles to its range. */
export function triangles(task: Task, params: { colors: number; cuts: string[] }): void {
  const subproblem = new Subproblem(task, params.colors);
  const counts = subproblem.countTriangles();
  const degrees = new Int32Array(counts.length);
  const hasLoop = new Uint8Array(counts.length);
  subproblem.forEachOwnedPair((u, v) => {
    if (u === v) hasLoop[u] = 1;
    else {
      degrees[u]++;
      degrees[v]++;
    }
  });
  const outbox = new RangeOutbox(task, Kind.triangleShares, subproblem.piece.seen, params.cuts);
  for (let vertex = 0; vertex < counts.length; vertex++) {
    if (degrees[vertex] === 0 && counts[vertex] === 0 && hasLoop[vertex] === 0) continue;
    const writer = outbox.about(vertex);
    writer.whole(degrees[vertex]);
    writer.whole(counts[vertex]);
  }
  outbox.flush();
}

/** The number of triangles that one subproblem owns, from which a plan estimates the whole. */
export function sampleTriangles(task: Task, { colors }: { colors: number }): void {
  const counts = new Subproblem(task, colors).countTriangles();
  sendNote(task, counts.reduce((sum, count) => sum + count, 0) / 3);
}
