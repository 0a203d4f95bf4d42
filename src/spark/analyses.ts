// From an input's path to rows. The plans in plan/ run in this program and only chain steps; the
// steps in task/ run on the executors and do all the work.
import type { ScoreOptions } from '../analysis/links/scores.js';
import { LimitError } from '../errors.js';
import type { Row } from '../output/formats.js';
import type { Cluster } from './cluster.js';
import { planCliqueCounts, planMaximalCliques } from './plan/cliques.js';
import type { Result } from './plan/graph.js';
import { planLinks } from './plan/links.js';
import { type LoadOptions, loadGraph } from './plan/load.js';
import { planClustering, planVertices } from './plan/vertices.js';
import type { Output } from './task/results.js';

const PLANS = {
  vertices: planVertices,
  clustering: planClustering,
  links: planLinks,
  cliqueCounts: planCliqueCounts,
  maximalCliques: planMaximalCliques,
};

export type Analysis = keyof typeof PLANS;

/** The options of all the analyses. Each plan reads its own. */
export type Request = LoadOptions &
  ScoreOptions &
  Parameters<typeof planVertices>[1] &
  Parameters<typeof planClustering>[1] &
  Parameters<typeof planCliqueCounts>[1] &
  Parameters<typeof planMaximalCliques>[1];

/** What is printed passes through the driver's memory. */
export const MAX_PRINTED_ROWS = 1_000_000;

export async function plan(
  cluster: Cluster,
  analysis: Analysis,
  input: string,
  request: Request,
): Promise<Result> {
  return PLANS[analysis](await loadGraph(cluster, input, request), request);
}

/** Pages of rows, once it is known that they are all there. */
export async function collectRows(
  cluster: Cluster,
  result: Result,
  maxRows = MAX_PRINTED_ROWS,
): Promise<Iterable<Row[]>> {
  const output: Output = { columns: result.columns, format: 'jsonl', limit: maxRows + 1 };
  const pages = await cluster.collect([result.from], result.lastStep(output));
  let rows = 0;
  for (const page of pages) for (let at = 0; (at = page.indexOf(10, at) + 1) > 0;) rows++;
  if (rows > maxRows) {
    throw new LimitError(
      `the result has more than ${maxRows} rows, too many to print. Give --out a folder`,
    );
  }
  return parsed(pages);
}

function* parsed(pages: Buffer[]): Generator<Row[]> {
  for (const page of pages) {
    const rows: { count?: unknown }[] = JSON.parse(
      `[${String(page).trimEnd().replaceAll('\n', ',')}]`,
    );
    // A table sets numbers to the right, and clique counts came as text.
    for (const row of rows) if (typeof row.count === 'string') row.count = BigInt(row.count);
    yield rows;
  }
}
