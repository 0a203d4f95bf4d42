// The slow, obvious link scores that the searches are checked against.
import { expect } from 'vitest';

const LOGARITHMS = { e: Math.log, 2: Math.log2, 10: Math.log10 };

export function naiveScore(graph, u, v, { score, logBase = 'e' }) {
  const degree = (id) => graph.neighbors.get(id).size;
  const common = [...graph.neighbors.get(u)].filter((w) => graph.has(v, w));
  const sum = (weight) => common.reduce((total, w) => total + weight(degree(w)), 0);
  const formulas = {
    'common-neighbors': () => common.length,
    jaccard: () => common.length && common.length / (degree(u) + degree(v) - common.length),
    'adamic-adar': () => sum((d) => (d > 1 ? 1 / LOGARITHMS[logBase](d) : 0)),
    'resource-allocation': () => sum((d) => 1 / d),
    'preferential-attachment': () => degree(u) * degree(v),
  };
  return { u, v, score: formulas[score](), common: common.length };
}

/** Ranks pairs that come in id order. The sort is stable, so ties keep that order. */
export function naiveBest(graph, pairs, options) {
  const { score, top = 10, minCommon = 0 } = options;
  const needed = Math.max(minCommon, score === 'preferential-attachment' ? 0 : 1);
  return pairs
    .filter(([u, v]) => u !== v && !graph.has(u, v))
    .map(([u, v]) => naiveScore(graph, u, v, options))
    .filter(({ common }) => common >= needed)
    .sort((a, b) => (Math.abs(a.score - b.score) < 1e-13 * a.score ? 0 : b.score - a.score))
    .slice(0, top);
}

export function naiveRanking(graph, options) {
  const ids = graph.ids();
  const sources = options.vertices ?? (options.perVertex ? ids : undefined);
  const pairsOf = (u, others) => others.map((v) => [u, v]);
  if (sources) return sources.flatMap((u) => naiveBest(graph, pairsOf(u, ids), options));
  return naiveBest(
    graph,
    ids.flatMap((u, i) => pairsOf(u, ids.slice(i + 1))),
    options,
  );
}

export function expectSameRows(actual, wanted, tolerance = 1e-12) {
  const pairs = (rows) => rows.map(({ u, v }) => `${u} ${v}`).join('\n');
  expect(pairs(actual)).toBe(pairs(wanted));
  const isOff = ({ score }, i) => !(Math.abs(score - wanted[i].score) <= tolerance);
  expect(actual.filter(isOff)).toEqual([]);
}

export async function collect(pages) {
  const rows = [];
  for await (const page of pages) rows.push(...page);
  return rows;
}
