// The command links, as functions.
import * as evaluate from '../analysis/links/evaluate.js';
import * as given from '../analysis/links/given-pairs.js';
import * as rank from '../analysis/links/rank.js';
import type { LinkRow, ScoreOptions } from '../analysis/links/scores.js';
import { forPairs, forPartners } from '../analysis/surroundings.js';
import { UsageError } from '../errors.js';
import type { Graph } from '../graph/graph.js';
import { findVertex } from '../graph/ids/id-table.js';
import type { Structure } from '../graph/snapshot.js';
import type { Id } from '../pipeline/pairs.js';
import { type Question, asPage, paged, promised, switched } from './analysis.js';
import type { Loose, Pages } from './loose.js';
import { type Reader, type Readers, refuse, truth } from './options.js';
import { asGiven, count, errorAction, id, ids, isIterable, oneOf, share } from './readers.js';

const SCORING: Readers<ScoreOptions & { top?: number }> = {
  score: asGiven,
  logBase: asGiven,
  minCommon: count,
  top: count,
};

type Pair = readonly [Id, Id, ...unknown[]] | { readonly u: Id; readonly v: Id };
type Pairs = Pair | Iterable<Pair>;
type IdPair = readonly [string, string];
type PairOptions = given.PairOptions & { onError?: 'stop' | 'skip' };

function pairOf(pair: unknown, name: string): IdPair {
  const [u, v] = isIterable(pair) ? pair : [Object(pair).u, Object(pair).v];
  if (u === undefined || v === undefined) refuse(`each of ${name}`, '[u, v] or { u, v }', pair);
  return [id(u, name), id(v, name)];
}

/** They are read as they are needed, since there may be more than memory holds. */
const pairsOf: Reader<Iterable<IdPair>> = (pairs, name) => {
  if (Array.isArray(pairs) && pairs.length === 2 && pairs.every((end) => typeof end !== 'object'))
    return [pairOf(pairs, name)];
  if ('u' in Object(pairs)) return [pairOf(pairs, name)];
  if (!isIterable(pairs)) return refuse(name, 'an iterable of [u, v]', pairs);
  return (function* () {
    for (const pair of pairs) yield pairOf(pair, name);
  })();
};

function* knownPairs({ ids }: Structure, pairs: Iterable<IdPair>): Generator<IdPair> {
  for (const pair of pairs) if (pair.every((end) => findVertex(ids, end) >= 0)) yield pair;
}

export function scoreLinks(
  graph: Graph | Structure,
  pairs: Pairs,
  options: Loose<PairOptions>,
): Pages<LinkRow> {
  let listed: IdPair[] | undefined;
  return paged<PairOptions, LinkRow>('scoreLinks', {
    readers: { ...SCORING, onError: errorAction },
    excerptOf: (view) => forPairs(view, (listed = [...pairsOf(pairs, 'pairs')]).flat()),
    run(copy, read) {
      const all = listed ?? pairsOf(pairs, 'pairs');
      return given.scoreLinks(copy, read.onError === 'skip' ? knownPairs(copy, all) : all, read);
    },
  })(graph, options);
}

type EvaluationOptions = Omit<evaluate.EvaluationOptions, 'records'> &
  Partial<ScoreOptions> & { split?: 'random' };

const randomSplit: Reader<'random'> = (split, name) => {
  if (oneOf('random', 'order')(split, name) === 'random') return 'random';
  throw new UsageError(
    'a graph does not keep the order of its edges: run stream links FILE --evaluate --split order',
  );
};

const EVALUATION: Question<EvaluationOptions, Promise<evaluate.EvaluationRow[]>> = {
  readers: {
    ...SCORING,
    holdout: share,
    seed: count,
    split: randomSplit,
  },
  run: evaluate.evaluateLinks,
};

export const evaluateLinks = promised('evaluateLinks', EVALUATION);

const rankAll = paged<rank.RankOptions, LinkRow>('rankLinks', {
  readers: { ...SCORING, vertices: ids, perVertex: truth },
  excerptOf: forPartners,
  run: rank.rankLinks,
});

function rankOrScore(
  graph: Graph | Structure,
  options: Loose<rank.RankOptions & PairOptions & { pairs?: Pairs }>,
): Pages<LinkRow> {
  if (!options?.pairs) return rankAll(graph, options);
  const { pairs, ...scoring } = options;
  return scoreLinks(graph, pairs, scoring);
}

export const rankLinks = switched(rankOrScore, 'evaluate', paged('rankLinks', asPage(EVALUATION)));
