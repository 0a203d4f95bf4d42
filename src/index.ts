// The library. Whatever is exported here keeps working in every later release: add with care.

// From a source to a graph.
export { ingest, openGraph, type IngestOptions } from './library/ingest.js';

// Sources, operators and checkpoints, for those who compose.
export {
  checkpoint,
  emitEvents,
  emitEvery,
  fromPairs,
  inspectInput,
  loadGraph,
  normalize,
  openCheckpoint,
  readEdges,
} from './library/operators.js';
export { dedupe } from '../operators/dedupe.js';
export { maintainAdjacency } from '../operators/maintainAdjacency.js';
export { countTriangles } from '../operators/countTriangles.js';
export { waitFor } from '../operators/waitFor.js';
export type { CheckpointOptions, CheckpointStore } from '../checkpoints/store.js';
export type { EventOptions } from '../operators/emitEvents.js';
export type { ReportOptions } from '../operators/emitEvery.js';
export type { NormalizeOptions } from '../operators/normalize.js';
export type { EdgeEvent } from './events/columns.js';
export type { Inspection } from './input/inspect.js';
export type { InputPosition } from './input/position.js';
export type { RecordChunk } from './input/records.js';
export type { ReadOptions } from './input/options.js';
export type { EdgeBatch, Interval } from './pipeline/batch.js';
export type { Pair } from './pipeline/pairs.js';

// The graph.
export { Graph, type GraphOptions } from './graph/graph.js';
export type { Report, Totals, VertexRow } from './graph/report.js';
export type { Snapshot } from './graph/snapshot.js';

// Analyses, of a graph or a snapshot.
export {
  clusteringByDegree,
  clusteringSummary,
  componentsPerVertex,
  listComponents,
  listTriangles,
  listVertices,
  responsibleTriangles,
} from './library/vertices.js';
export { listEdges } from './library/edges.js';
export { evaluateLinks, rankLinks, scoreLinks } from './library/links.js';
export {
  countCliques,
  countCliquesPerVertex,
  countMaximalCliques,
  largestClique,
  maximalCliques,
} from './library/cliques.js';
export type { VertexOptions } from './analysis/vertices.js';
export type { EdgeRow } from './analysis/edges/edges.js';
export type { RankOptions } from './analysis/links/rank.js';
export type { LinkRow, LinkScore } from './analysis/links/scores.js';
export type { CliqueCount } from './analysis/cliques/sums.js';
export type { Clique } from './analysis/cliques/maximal.js';
export type { RunOptions } from './parallel/tasks.js';

export {
  CheckpointError,
  InputError,
  LimitError,
  StreamError,
  UnknownVertexError,
  UsageError,
} from './errors.js';
export { TimeoutError } from './library/timeout.js';
