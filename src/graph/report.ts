/** The whole graph's figures after some number of records. */
export interface Totals {
  records: number;
  vertices: number;
  edges: number;
  duplicates: number;
  selfLoops: number;
  skipped: number;
  /** Edges taken out by a removal or by leaving the window. Only where edges can leave. */
  removed?: number;
  /** Removals of an edge that was not there. Only with an op column. */
  absent?: number;
  /** Records that were already older than the window. Only with a time window. */
  late?: number;
  triangles: number;
  averageClustering: number;
  transitivity: number;
  maxDegree: number;
}

/** What became of the records so far. */
export type Counters = Required<
  Pick<Totals, 'records' | 'duplicates' | 'selfLoops' | 'skipped' | 'removed' | 'absent' | 'late'>
>;

export interface VertexRow {
  vertex: string;
  degree: number;
  triangles: number;
  clustering: number;
}

export interface Report extends Totals {
  /** On the report of a step: the multiple that the records have reached, in epoch milliseconds. */
  time?: number;
  final: boolean;
  /** The vertices in most triangles, when asked for. */
  top?: VertexRow[];
  /** The watched vertices that exist so far, when asked for. */
  watch?: VertexRow[];
}

/** One point of the thinned history that charts are drawn from. */
export interface HistoryPoint extends Pick<
  Totals,
  'records' | 'vertices' | 'edges' | 'triangles' | 'averageClustering' | 'transitivity'
> {
  /** Milliseconds since the epoch. */
  at: number;
}

export function localClustering(degree: number, triangles: number): number {
  return degree < 2 ? 0 : (2 * triangles) / (degree * (degree - 1));
}
