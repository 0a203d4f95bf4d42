// The part of the graph that one task holds.
import { grown } from '../../graph/memory/shared-memory.js';
import type { Topology } from '../../graph/snapshot.js';
import { Kind, type MessageWriter, type Task, noteOf } from './messages.js';
import { VerticesSeen } from './vertices-seen.js';

/** Lists of vertices, as in a Topology but in no order and not always symmetric. */
export type Lists = Pick<Topology, 'offsets' | 'neighbors'>;

/** A piece numbered in id order, as the analyses want it. */
export interface SortedPiece {
  topology: Topology;
  /** The piece's own number for each vertex of the topology. */
  vertexAt: Int32Array;
  /** Each vertex's degree in the whole graph. */
  degrees: Float64Array;
}

export class Piece {
  readonly seen = new VerticesSeen();
  /** The pairs as they came: repeats and self-loops too. */
  readonly ends: Int32Array;
  /** Degrees in the whole graph, where messages gave them. */
  readonly degrees: Float64Array;
  readonly notes: unknown[] = [];

  constructor(task: Task) {
    let ends = new Int32Array(0);
    let degrees = new Float64Array(0);
    let length = 0;
    for (const message of task.inbox) {
      const [kind] = message;
      if (kind === Kind.note) {
        this.notes.push(noteOf(message));
        continue;
      }
      const { vertices, figures } = this.seen.read(message);
      if (kind !== Kind.degrees) {
        (ends = grown(ends, length + vertices.length)).set(vertices, length);
        length += vertices.length;
      }
      if (kind !== Kind.edges) {
        degrees = grown(degrees, this.seen.count);
        for (let i = 0; i < vertices.length; i++) degrees[vertices[i]] = figures[i];
      }
    }
    this.ends = ends.subarray(0, length);
    this.degrees = degrees;
    task.holding(length / 2);
  }

  writeEdge(writer: MessageWriter, u: number, v: number): void {
    this.seen.write(writer, u);
    this.seen.write(writer, v);
  }

  writeWithDegrees(writer: MessageWriter, u: number, v: number): void {
    this.seen.write(writer, u);
    writer.whole(this.degrees[u]);
    this.seen.write(writer, v);
    writer.whole(this.degrees[v]);
  }

  /** Calls back once for each distinct pair, and once with `u === v` for a vertex with a loop. */
  forEachDistinct(visit: (u: number, v: number) => void): void {
    const { count } = this.seen;
    const { offsets, neighbors } = listsOf(count, this.ends, (u, v) => u < v);
    const seenFrom = new Int32Array(count).fill(-1);
    for (let u = 0; u < count; u++) {
      for (let i = offsets[u]; i < offsets[u + 1]; i++) {
        const v = neighbors[i];
        if (seenFrom[v] !== u) visit(u, v);
        seenFrom[v] = u;
      }
    }
  }

  sorted(): SortedPiece {
    const vertexAt = this.seen.sorted();
    const placeOf = inverseOf(vertexAt);
    const arcs = new Int32Array(2 * this.ends.length);
    let length = 0;
    this.forEachDistinct((u, v) => {
      if (u === v) return;
      arcs[length] = arcs[length + 3] = placeOf[u];
      arcs[length + 1] = arcs[length + 2] = placeOf[v];
      length += 4;
    });
    const vertexCount = vertexAt.length;
    const lists = transposed(listsOf(vertexCount, arcs.subarray(0, length), () => true));
    const degrees = new Float64Array(vertexCount).map((_, v) => this.degrees[vertexAt[v]]);
    return { topology: { vertexCount, ...lists }, vertexAt, degrees };
  }
}

export function inverseOf(permutation: Int32Array): Int32Array {
  const inverse = new Int32Array(permutation.length);
  for (let i = 0; i < permutation.length; i++) inverse[permutation[i]] = i;
  return inverse;
}

/** Puts each pair into the list of the end that comes first. */
export function listsOf(
  vertexCount: number,
  ends: Int32Array,
  comesFirst: (u: number, v: number) => boolean,
): Lists {
  const offsets = new Int32Array(vertexCount + 1);
  const secondLeads = new Uint8Array(ends.length / 2);
  for (let i = 0; i < ends.length; i += 2) {
    const side = (secondLeads[i >> 1] = comesFirst(ends[i], ends[i + 1]) ? 0 : 1);
    offsets[ends[i + side]]++;
  }
  for (let u = 1; u <= vertexCount; u++) offsets[u] += offsets[u - 1];
  const neighbors = new Int32Array(ends.length / 2);
  for (let i = 0; i < ends.length; i += 2) {
    const side = secondLeads[i >> 1];
    neighbors[--offsets[ends[i + side]]] = ends[i + 1 - side];
  }
  return { offsets, neighbors };
}

/** Symmetric lists are their own transpose, which comes out with every list ascending. */
function transposed({ offsets, neighbors }: Lists): Lists {
  const next = offsets.slice();
  const ascending = new Int32Array(neighbors.length);
  for (let u = 0; u + 1 < offsets.length; u++) {
    for (let i = offsets[u]; i < offsets[u + 1]; i++) ascending[next[neighbors[i]]++] = u;
  }
  return { offsets, neighbors: ascending };
}
