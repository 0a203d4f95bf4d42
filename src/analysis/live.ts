// The analyses as the library has them: each takes a live graph too. What the question needs is
// copied at the call, so the answer is of that moment however late it is read.
import { Graph } from '../graph/graph.js';
import type { Snapshot, Structure } from '../graph/snapshot.js';
import type { GraphView } from '../graph/view.js';
import * as counted from './cliques/count.js';
import * as largest from './cliques/largest.js';
import * as maximal from './cliques/maximal.js';
import * as clustering from './clustering.js';
import * as components from './components.js';
import * as evaluate from './links/evaluate.js';
import * as given from './links/given-pairs.js';
import * as rank from './links/rank.js';
import type { LinkRow } from './links/scores.js';
import { forCliques, forPairs, forPartners, forRows, forTriangles } from './surroundings.js';
import * as triangles from './triangles.js';
import * as vertices from './vertices.js';

function alsoLive<Copy extends Structure, Rest extends unknown[], Result>(
  analysis: (graph: Copy, ...rest: Rest) => Result,
  excerptOf?: (view: GraphView, ...rest: NoInfer<Rest>) => Snapshot | undefined,
): (graph: Graph | Copy, ...rest: Rest) => Result {
  return (graph, ...rest) => {
    if (!(graph instanceof Graph)) return analysis(graph, ...rest);
    const copy: Structure = excerptOf?.(graph.view(), ...rest) ?? graph.snapshot();
    return analysis(copy as Copy, ...rest);
  };
}

export const listVertices = alsoLive(
  (graph: Snapshot, options?: vertices.VertexOptions) => vertices.listVertices(graph, options),
  forRows,
);

export const listTriangles = alsoLive(triangles.listTriangles, forTriangles);
export const responsibleTriangles = alsoLive(triangles.responsibleTriangles, forTriangles);
export const listComponents = alsoLive(components.listComponents);
export const componentsPerVertex = alsoLive(components.componentsPerVertex);
export const rankLinks = alsoLive(rank.rankLinks, forPartners);
export const evaluateLinks = alsoLive(evaluate.evaluateLinks);
export const countCliques = alsoLive(counted.countCliques);
export const countCliquesPerVertex = alsoLive(counted.countCliquesPerVertex);
export const maximalCliques = alsoLive(maximal.maximalCliques, forCliques);
export const countMaximalCliques = alsoLive(maximal.countMaximalCliques, forCliques);
export const largestClique = alsoLive(largest.largestClique);

export function scoreLinks(
  graph: Graph | Structure,
  pairs: Iterable<readonly [string, string]>,
  options: given.PairOptions,
): AsyncGenerator<LinkRow[], void> {
  if (!(graph instanceof Graph)) return given.scoreLinks(graph, pairs, options);
  const listed = [...pairs];
  const ends = listed.flatMap(([u, v]) => [u, v]);
  return given.scoreLinks(forPairs(graph.view(), ends) ?? graph.snapshot(), listed, options);
}

export const clusteringSummary = (graph: Graph | Snapshot): clustering.ClusteringRow =>
  clustering.clusteringSummary(graph instanceof Graph ? graph.view() : graph);

export const clusteringByDegree = (graph: Graph | Snapshot): clustering.DegreeRow[] =>
  clustering.clusteringByDegree(graph instanceof Graph ? graph.view() : graph);
