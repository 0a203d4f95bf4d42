// Compiled and run in a fresh project that has only the package and TypeScript installed.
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
