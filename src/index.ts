// The library. Whatever is exported here keeps working in every later release: add with care.

// Sources and operators.
export { readEdges } from '../operators/readEdges.js';
export { fromPairs } from '../operators/fromPairs.js';
export { normalize, type NormalizeOptions } from '../operators/normalize.js';
export { dedupe } from '../operators/dedupe.js';
export { maintainAdjacency } from '../operators/maintainAdjacency.js';
export { countTriangles } from '../operators/countTriangles.js';
export { checkpoint } from '../operators/checkpoint.js';
export { emitEvery, type ReportOptions } from '../operators/emitEvery.js';
export { emitEvents, type EventOptions } from '../operators/emitEvents.js';
export { waitFor } from '../operators/waitFor.js';
export { inspectInput, type Inspection } from './input/inspect.js';
export type { EdgeEvent } from './events/columns.js';
export type { InputPosition } from './input/position.js';
export type { RecordChunk } from './input/records.js';
export type { ReadOptions } from './input/options.js';
export type { EdgeBatch, Interval } from './pipeline/batch.js';
export type { Pair } from './pipeline/pairs.js';

// The graph.
export { Graph, type GraphOptions } from './graph/graph.js';
export type { Report, Totals, VertexRow } from './graph/report.js';
export type { Snapshot } from './graph/snapshot.js';

// Checkpoints.
export { loadGraph } from '../checkpoints/reader.js';
export { openCheckpoint } from '../checkpoints/store.js';
export type { CheckpointOptions, CheckpointStore } from '../checkpoints/store.js';

// Analyses, of a graph or a snapshot.
export {
  clusteringByDegree,
  clusteringSummary,
  componentsPerVertex,
  countCliques,
  countCliquesPerVertex,
  countMaximalCliques,
  evaluateLinks,
  largestClique,
  listComponents,
  listTriangles,
  listVertices,
  maximalCliques,
  rankLinks,
  responsibleTriangles,
  scoreLinks,
} from './analysis/live.js';
export type { VertexOptions } from './analysis/vertices.js';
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
