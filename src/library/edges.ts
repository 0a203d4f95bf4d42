// The command edges, as a function.
import * as edges from '../analysis/edges/edges.js';
import type { EdgeOptions, EdgeRow, TrussRow } from '../analysis/edges/edges.js';
import { forEdges } from '../analysis/surroundings.js';
import { asPage, paged, switched } from './analysis.js';
import { type Readers, truth } from './options.js';
import { asGiven, count, ids } from './readers.js';

const readers: Readers<Omit<EdgeOptions, 'threads' | 'signal' | 'onProgress'>> = {
  vertices: ids,
  minTriangles: count,
  minTruss: count,
  truss: truth,
  by: asGiven,
  top: count,
};

export const listEdges = switched(
  paged<EdgeOptions, EdgeRow>('listEdges', { readers, excerptOf: forEdges, run: edges.listEdges }),
  'byTruss',
  paged('listEdges', asPage<EdgeOptions, TrussRow>({ readers, run: edges.edgesByTruss })),
);
