// Each query's parameters: the command's options, in camel case.
import { EDGE_FIGURES } from '../analysis/edges/edges.js';
import { LINK_SCORES, type LogBase } from '../analysis/links/scores.js';
import { VERTEX_FIGURES, checkSelection } from '../analysis/vertices.js';
import { type Parameters, missing } from './parameters.js';
import type { Query } from './queries.js';
import { MAX_ROWS } from './shapes.js';

const DEFAULT_NEIGHBORS = 100;
/** The edges among them are listed too, which grows with the square. */
const MAX_NEIGHBORS = 1000;

const LOG_BASES: Record<string, LogBase> = { e: 'e', 2: 2, 10: 10 };

export const QUERY_ROUTES: Record<string, (given: Parameters) => Query> = {
  '/api/vertices'(given) {
    const options = {
      vertices: given.list('vertex'),
      top: given.count('top', 1, MAX_ROWS),
      by: given.choice('by', VERTEX_FIGURES),
      ties: given.flag('ties'),
      minTriangles: given.count('minTriangles', 0),
      maxTriangles: given.count('maxTriangles', 0),
      core: given.flag('core'),
    };
    checkSelection(options);
    return { kind: given.flag('count') ? 'vertexCount' : 'vertices', options };
  },

  '/api/edges'(given) {
    const options = {
      vertices: given.list('vertex'),
      top: given.count('top', 1, MAX_ROWS),
      by: given.choice('by', EDGE_FIGURES),
      minTriangles: given.count('minTriangles', 0),
      minTruss: given.count('minTruss', 0),
      truss: given.flag('truss'),
    };
    return { kind: given.flag('byTruss') ? 'edgesByTruss' : 'edges', options };
  },

  '/api/clustering': (given) => ({ kind: given.flag('byDegree') ? 'byDegree' : 'clustering' }),

  '/api/neighborhood': (given) => ({
    kind: 'neighborhood',
    vertex: given.text('vertex') ?? missing('vertex', 'an id'),
    limit: given.count('limit', 1, MAX_NEIGHBORS) ?? DEFAULT_NEIGHBORS,
  }),

  '/api/links': (given) => ({
    kind: 'links',
    options: {
      score:
        given.choice('score', LINK_SCORES) ?? missing('score', `one of ${LINK_SCORES.join(', ')}`),
      top: given.count('top', 1, MAX_ROWS),
      vertices: given.list('vertex'),
      perVertex: given.flag('perVertex'),
      minCommon: given.count('minCommon', 0),
      logBase: LOG_BASES[given.choice('logBase', Object.keys(LOG_BASES)) ?? 'e'],
    },
  }),

  '/api/cliques/count': (given) => ({
    kind: given.flag('perVertex') ? 'cliquesPerVertex' : 'cliqueCounts',
    options: { size: given.count('size', 1) },
  }),

  '/api/cliques/maximal'(given) {
    const options = { minSize: given.count('minSize', 1), vertex: given.text('vertex') };
    if (given.flag('count')) return { kind: 'maximalCounts', options };
    return { kind: 'maximal', options, limit: given.count('limit', 1, MAX_ROWS) ?? MAX_ROWS };
  },

  '/api/cliques/largest': () => ({ kind: 'largest' }),

  '/api/components': (given) => ({
    kind: given.flag('perVertex') ? 'componentsPerVertex' : 'components',
  }),
};
