// Small questions, each with the excerpt that is to serve it.
import fc from 'fast-check';
import { LINK_SCORES } from '../../src/analysis/links/scores.js';
import { forCliques, forEdges, forPairs, forPartners } from '../../src/analysis/surroundings.js';
import { forRows, forTriangles } from '../../src/analysis/surroundings.js';
import * as library from '../../src/index.js';
import { neighborhood } from '../../src/server/neighborhood.js';

export const windows = fc.oneof(
  fc.constant(undefined),
  fc.integer({ min: 1, max: 120 }),
  fc.integer({ min: 1, max: 120 }).map((seconds) => ({ milliseconds: 1000 * seconds })),
);

const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined });

export const choices = fc.record({
  picks: fc.array(fc.nat(), { minLength: 2, maxLength: 3 }),
  top: fc.integer({ min: 1, max: 6 }),
  by: fc.constantFrom('degree', 'triangles', 'clustering'),
  ties: fc.boolean(),
  minTriangles: maybe(fc.nat(3)),
  minCommon: maybe(fc.nat(2)),
});

/** The records' last ids come first, since a kept last line changes most around them. */
export function questionsOf(records, { picks, top, by, ties, minTriangles, minCommon }) {
  const ids = [...new Set(records.toReversed().flatMap(({ u, v }) => [u, v])), 'nobody'];
  const vertices = picks.map((pick) => ids[pick % ids.length]);
  const [vertex] = vertices;
  const pairs = vertices.flatMap((u) => vertices.map((v) => [u, v]));
  const asking = (analysis, excerptOf, options) => ({
    excerptOf: (view) => excerptOf(view, options),
    ask: (graph) => analysis(graph, { ...options, threads: 1 }),
  });
  const scoring = (options) => ({
    excerptOf: (view) => forPairs(view, vertices),
    ask: (graph) => library.scoreLinks(graph, pairs, { ...options, threads: 1 }),
  });
  return [
    asking(library.listVertices, forRows, {}),
    asking(library.listVertices, forRows, { vertices, minTriangles }),
    asking(library.listVertices, forRows, { top, by, ties, minTriangles }),
    asking(library.listEdges, forEdges, { vertices, minTriangles }),
    asking(library.listEdges, forEdges, { vertices, top }),
    asking(library.listTriangles, forTriangles, { vertices }),
    asking(library.responsibleTriangles, forTriangles, { vertices, order: 'degree' }),
    asking(library.maximalCliques, forCliques, { vertex, minSize: 1 }),
    asking(library.countMaximalCliques, forCliques, { vertex }),
    ...LINK_SCORES.flatMap((score) => [
      asking(library.rankLinks, forPartners, { score, top, minCommon, vertices: [vertex] }),
      asking(library.rankLinks, forPartners, { score, top, vertices }),
      scoring({ score, minCommon }),
      scoring({ score, top }),
    ]),
    {
      excerptOf: (view) => forTriangles(view, { vertices: [vertex] }),
      ask: async (graph) => neighborhood(graph.snapshot?.() ?? graph, vertex, top),
    },
  ];
}

/** The rows, or the refusal of an unknown vertex. */
export async function outcomeOf(result) {
  try {
    if (!result[Symbol.asyncIterator]) return await result;
    const rows = [];
    for await (const page of result) rows.push(...page);
    return rows;
  } catch (error) {
    if (error instanceof library.UnknownVertexError) return error.message;
    throw error;
  }
}
