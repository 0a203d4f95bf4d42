// The slow, obvious graph that the fast code is checked against.
import { compareIds, smallIntegerOf } from '../../src/graph/ids/id-table.js';
import { shared } from '../../src/graph/memory/shared-memory.js';

export class NaiveGraph {
  neighbors = new Map<string, Set<string>>();

  constructor(pairs: Iterable<readonly [string | number, string | number]> = []) {
    for (const [u, v] of pairs) this.add(String(u), String(v));
  }

  declare(id: string) {
    if (!this.neighbors.has(id)) this.neighbors.set(id, new Set());
    return this.neighbors.get(id)!;
  }

  has(u: string, v: string) {
    return this.neighbors.get(u)?.has(v) ?? false;
  }

  add(u: string, v: string) {
    this.declare(u);
    this.declare(v);
    if (u === v) return;
    this.declare(u).add(v);
    this.declare(v).add(u);
  }

  remove(u: string, v: string) {
    this.declare(u).delete(v);
    this.declare(v).delete(u);
  }

  ids() {
    return [...this.neighbors.keys()].sort(compareIds);
  }

  row(vertex: string) {
    const around = [...this.neighbors.get(vertex)!];
    const degree = around.length;
    let triangles = 0;
    for (let i = 0; i < degree; i++) {
      for (let j = 0; j < i; j++) if (this.has(around[i], around[j])) triangles++;
    }
    const clustering = degree < 2 ? 0 : (2 * triangles) / (degree * (degree - 1));
    return { vertex, degree, triangles, clustering };
  }

  rows() {
    return this.ids().map((id) => this.row(id));
  }

  figures() {
    const rows = this.rows();
    const sum = (of) => rows.reduce((total, row) => total + of(row), 0);
    const wedges = sum((row) => (row.degree * (row.degree - 1)) / 2);
    return {
      vertices: rows.length,
      edges: sum((row) => row.degree) / 2,
      triangles: sum((row) => row.triangles) / 3,
      averageClustering: rows.length ? sum((row) => row.clustering) / rows.length : 0,
      transitivity: wedges ? sum((row) => row.triangles) / wedges : 0,
      maxDegree: rows.reduce((most, row) => Math.max(most, row.degree), 0),
    };
  }

  /** The vertices and edges in the form that the analyses take. */
  structure() {
    const ids = this.ids();
    const index = new Map(ids.map((id, vertex) => [id, vertex]));
    const lists = ids.map((id) =>
      [...this.neighbors.get(id)!].map((w) => index.get(w)!).sort((a, b) => a - b),
    );
    const texts = ids.filter((id) => smallIntegerOf(id) < 0).map((id) => Buffer.from(id));
    return {
      vertexCount: ids.length,
      offsets: sharedFrom(Int32Array, offsetsOf(lists)),
      neighbors: sharedFrom(Int32Array, lists.flat()),
      ids: {
        integers: sharedFrom(Int32Array, ids.slice(0, ids.length - texts.length).map(Number)),
        text: sharedFrom(Uint8Array, Buffer.concat(texts)),
        textOffsets: sharedFrom(Uint32Array, offsetsOf(texts)),
      },
    };
  }

  snapshot() {
    const figures = this.figures();
    const triangles = this.rows().map((row) => row.triangles);
    return {
      ...this.structure(),
      triangles: sharedFrom(Float64Array, triangles),
      totals: { records: figures.edges, duplicates: 0, selfLoops: 0, skipped: 0, ...figures },
    };
  }
}

function sharedFrom(kind, values) {
  const array = shared(kind, values.length);
  array.set(values);
  return array;
}

function offsetsOf(lists) {
  let end = 0;
  return [0, ...lists.map((list) => (end += list.length))];
}
