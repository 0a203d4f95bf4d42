import type { Totals } from './report.js';

/** The figures of some vertices in a row. A number that is not in use has degree -1. */
export interface FigureBlock {
  readonly degrees: Int32Array;
  readonly triangles: Float64Array;
}

/** Each vertex's own figures, which need no edges. The numbers follow no order, and have gaps. */
export interface Figures {
  readonly totals: Totals;
  /** Vertex numbers run from 0 to here. */
  readonly slots: number;
  /** For passing over them all: fills the block, from this vertex on. */
  read(first: number, block: FigureBlock): void;
  /** The id's vertex, or -1. */
  find(id: string): number;
  idOf(vertex: number): string;
  degree(vertex: number): number;
  triangles(vertex: number): number;
  /** Id order. */
  compare(u: number, v: number): number;
  /** Sorts them in place. */
  sortById(vertices: Int32Array): Int32Array;
}
