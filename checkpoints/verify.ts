import { recountTriangles } from '../src/graph/counts/recount.js';
import type { Totals } from '../src/graph/report.js';
import { reading } from './database.js';
import { Damage, explain } from './faults.js';
import { reportedGraphIn } from './reader.js';
import { statusIn } from './status.js';

/** Checks SQLite's structure and every checksum, then recounts. Throws on the first fault. */
export function verifyCheckpoint(path: string): Totals {
  const { report, graph } = reading(path, (database) => {
    const verdict = String(database.pragma('integrity_check(1)', { simple: true }));
    if (verdict !== 'ok') throw new Damage(verdict.replaceAll('\n', ' '));
    const status = statusIn(database);
    return { report: status.report, graph: reportedGraphIn(database, status) };
  });
  const refuse = (fault: string): never => {
    throw explain(path, new Damage(fault), 'read');
  };

  const { ids, counts, adjacency } = graph;
  recountTriangles(adjacency, ids.slots).forEach((recounted, vertex) => {
    if (recounted === counts.triangles(vertex)) return;
    const id = JSON.stringify(ids.idOf(vertex));
    refuse(
      `vertex ${id} is stored with ${counts.triangles(vertex)} triangles, but has ${recounted}`,
    );
  });
  const totals = graph.totals();
  for (const [name, figure] of Object.entries(totals)) {
    const reported = report[name as keyof Totals];
    if (reported !== figure) refuse(`its report has ${name} ${reported}, but its graph ${figure}`);
  }
  return totals;
}
