// The command cliques, as functions.
import * as cliques from '../analysis/cliques/index.js';
import type { Clique, CliqueCount, VertexCliqueCount } from '../analysis/cliques/index.js';
import { sumMaximalCliques } from '../analysis/cliques/maximal.js';
import { SizeSum } from '../analysis/cliques/sums.js';
import { forCliques } from '../analysis/surroundings.js';
import { type Question, asArray, asPage, paged, promised, switched } from './analysis.js';
import type { Pages } from './loose.js';
import { type Reader, refuse } from './options.js';
import { asGiven, count, ids } from './readers.js';
import { keeping } from './timeout.js';

const PER_VERTEX: Question<cliques.CliqueCountOptions, Pages<VertexCliqueCount>> = {
  readers: { size: count },
  run: cliques.countCliquesPerVertex,
};

export const countCliquesPerVertex = paged('countCliquesPerVertex', PER_VERTEX);

export const countCliques = switched(
  promised<cliques.CliqueCountOptions, CliqueCount[]>('countCliques', {
    ...PER_VERTEX,
    run: cliques.countCliques,
  }),
  'perVertex',
  promised('countCliques', asArray(PER_VERTEX)),
);

/** Several could mean the cliques that hold all of them, or any. */
const oneId: Reader<string> = (given, name) => {
  const distinct = [...new Set(ids(given, name))];
  return distinct.length === 1 ? distinct[0] : refuse(name, 'one vertex at a time', distinct);
};

const MAXIMAL_COUNT: Question<cliques.MaximalCliqueOptions, Promise<CliqueCount[]>> = {
  readers: { minSize: count, vertex: oneId, limit: count, onCut: asGiven },
  excerptOf: forCliques,
  async run(graph, options) {
    const sum = new SizeSum();
    await sumMaximalCliques(graph, options, sum).catch(keeping(() => sum.rows()));
    return sum.rows();
  },
};

export const countMaximalCliques = promised('countMaximalCliques', MAXIMAL_COUNT);

export const maximalCliques = switched(
  paged<cliques.MaximalCliqueOptions, Clique>('maximalCliques', {
    ...MAXIMAL_COUNT,
    run: cliques.maximalCliques,
  }),
  'count',
  paged('maximalCliques', asPage(MAXIMAL_COUNT)),
);

export const largestClique = promised<cliques.LargestCliqueOptions, Clique>('largestClique', {
  readers: { onBest: asGiven },
  run(graph, options) {
    let best: Clique | undefined;
    const onBest = (clique: Clique): void => {
      best = clique;
      options.onBest?.(clique);
    };
    return cliques.largestClique(graph, { ...options, onBest }).catch(keeping(() => best));
  },
});
