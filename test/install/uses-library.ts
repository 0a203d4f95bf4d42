// Compiled and run in a fresh project that has only the package and TypeScript installed.
import * as library from 'edgestream';
import {
  Graph,
  type Report,
  countTriangles,
  dedupe,
  emitEvery,
  maintainAdjacency,
  normalize,
  readEdges,
} from 'edgestream';

const graph = new Graph();
readEdges(['edges.txt'])
  .pipe(
    normalize(graph),
    dedupe(graph),
    maintainAdjacency(graph),
    countTriangles(graph),
    emitEvery(),
  )
  .subscribe((report: Report) => report.final && console.log(report.triangles));

// @ts-expect-error If the package's types were lost to `any`, there would be no error here.
export const misread: string = graph.totals().triangles;

/** Only compiled: each form of an option has the type of the rows that it gives. */
export async function ask(ranking: library.RankOptions, listing: library.VertexOptions) {
  const options: library.IngestOptions = { db: 'graph.db', window: '30d', watch: 7 };
  const snapshot = (await library.ingest([[1, 2n]], options)).snapshot();
  const opened = await library.openGraph('graph.db');
  const links: AsyncIterable<library.LinkRow[]>[] = [
    library.rankLinks(snapshot, ranking),
    library.rankLinks(opened, { score: 'jaccard', vertex: [6, '7'], timeout: '5s' }),
    library.scoreLinks(opened, [['a', 1]], { score: 'jaccard', top: 1 }),
  ];
  const rows: AsyncIterable<library.VertexRow[]> = library.listVertices(snapshot, listing);
  const cliques: AsyncIterable<library.Clique[]> = library.maximalCliques(opened, { vertex: 1 });
  const counts: library.CliqueCount[] = await library.countCliques(opened, { size: 4 });
  const [{ vertex }] = await library.countCliques(opened, { size: 4, perVertex: true });
  const [{ transitivity }] = [snapshot].map(library.clusteringSummary);
  // @ts-expect-error A ranking needs a score.
  library.rankLinks(opened, { top: 1 });
  return [links, rows, cliques, counts, vertex, transitivity];
}
