// Steps that add up the shares that the colour subproblems sent to one range of ids.
import { degreeRow, summaryOf } from '../../analysis/clustering.js';
import { compareIds } from '../../graph/ids/id-table.js';
import { type VertexRow, localClustering } from '../../graph/report.js';
import { grown } from '../../graph/memory/shared-memory.js';
import { Counts } from '../../graph/counts/counts.js';
import { figuresOf } from '../../graph/counts/sums.js';
import { type Task, notesIn, sendNote } from './messages.js';
import { type Output, bestOf, candidatesIn, sendCandidates, sendRows } from './results.js';
import { VerticesSeen } from './vertices-seen.js';

export interface Filter {
  minTriangles?: number;
  maxTriangles?: number;
}

export interface Top {
  top: number;
  by: 'degree' | 'triangles' | 'clustering';
  ties?: boolean;
}

function addShares(task: Task): [seen: VerticesSeen, degrees: Int32Array, triangles: Float64Array] {
  const seen = new VerticesSeen();
  let degrees = new Int32Array(0);
  let triangles = new Float64Array(0);
  for (const message of task.inbox) {
    const { vertices, figures } = seen.read(message);
    degrees = grown(degrees, seen.count);
    triangles = grown(triangles, seen.count);
    for (let i = 0; i < vertices.length; i++) {
      degrees[vertices[i]] += figures[2 * i];
      triangles[vertices[i]] += figures[2 * i + 1];
    }
  }
  return [seen, degrees, triangles];
}

function* rowsOf(task: Task, filter: Filter): Generator<VertexRow> {
  const { minTriangles = 0, maxTriangles = Infinity } = filter;
  const [seen, degrees, counts] = addShares(task);
  for (const v of seen.sorted()) {
    const [degree, triangles] = [degrees[v], counts[v]];
    if (triangles < minTriangles || triangles > maxTriangles) continue;
    const clustering = localClustering(degree, triangles);
    yield { vertex: seen.ids.idOf(v), degree, triangles, clustering };
  }
}

const topOf = (rows: Iterable<VertexRow>, { top, by, ties }: Top): VertexRow[] =>
  bestOf(rows, {
    top,
    ties,
    valueOf: (row) => row[by],
    breakTie: (a, b) => compareIds(a.vertex, b.vertex),
  });

export function listVertices(task: Task, params: Filter & { output: Output }): void {
  sendRows(task, rowsOf(task, params), params.output);
}

export function nominateVertices(task: Task, params: Filter & Top): void {
  sendCandidates(task, topOf(rowsOf(task, params), params));
}

export function rankVertices(task: Task, params: Top & { output: Output; count?: boolean }): void {
  const rows = topOf(candidatesIn(task), params);
  sendRows(task, params.count ? [{ count: rows.length }] : rows, params.output);
}

export function countVertices(task: Task, filter: Filter): void {
  let count = 0;
  for (const rows = rowsOf(task, filter); !rows.next().done;) count++;
  sendNote(task, count);
}

export function addVertexCounts(task: Task, { output }: { output: Output }): void {
  const count = [...notesIn<number>(task.inbox)].reduce((sum, part) => sum + part, 0);
  sendRows(task, [{ count }], output);
}

type DegreeSums = Map<number, { vertices: number; triangles: number }>;

interface ClusteringNote {
  /** Corners, wedges and clustering, in decimal. */
  sums: string[];
  degrees: [degree: number, sums: { vertices: number; triangles: number }][];
}

function addToDegree(all: DegreeSums, degree: number, vertices: number, triangles: number): void {
  const sums = all.get(degree) ?? all.set(degree, { vertices: 0, triangles: 0 }).get(degree)!;
  sums.vertices += vertices;
  sums.triangles += triangles;
}

/** Sends only whole numbers, so the averages do not depend on how the vertices were divided. */
export function sumClustering(task: Task): void {
  const [{ count, arena }, degrees, triangles] = addShares(task);
  const counts = new Counts(arena);
  const byDegree: DegreeSums = new Map();
  counts.fit(count);
  for (let v = 0; v < count; v++) {
    counts.restore(v, degrees[v], triangles[v]);
    addToDegree(byDegree, degrees[v], 1, triangles[v]);
  }
  counts.finishRestore(arena);
  const { corners, wedges, clustering } = counts.sums;
  const sums = [corners, wedges, clustering].map(String);
  sendNote(task, { sums, degrees: [...byDegree] } satisfies ClusteringNote);
}

export function reportClustering(task: Task, params: { output: Output; byDegree?: boolean }): void {
  let total = [0n, 0n, 0n];
  const byDegree: DegreeSums = new Map();
  for (const { sums, degrees } of notesIn<ClusteringNote>(task.inbox)) {
    total = total.map((sum, i) => sum + BigInt(sums[i]));
    for (const [degree, part] of degrees)
      addToDegree(byDegree, degree, part.vertices, part.triangles);
  }
  const rows = [...byDegree]
    .sort(([a], [b]) => a - b)
    .map(([degree, { vertices, triangles }]) => degreeRow(degree, vertices, triangles));
  const vertices = rows.reduce((sum, row) => sum + row.vertices, 0);
  const [corners, wedges, clustering] = total;
  const summary = summaryOf(
    { vertices, ...figuresOf({ corners, wedges, clustering }, vertices) },
    rows,
  );
  sendRows(task, params.byDegree ? rows : [summary], params.output);
}
