import { isDatabase } from '../../checkpoints/identify.js';
import {
  EVALUATION_COLUMNS,
  type EvaluationRow,
  evaluateLinks,
} from '../analysis/links/evaluate.js';
import { scoreBatches } from '../analysis/links/given-pairs.js';
import type { ScoredPairs } from '../analysis/links/pair-list.js';
import { rankedPairs } from '../analysis/links/rank.js';
import { LINK_COLUMNS, type LinkScore } from '../analysis/links/scores.js';
import type { NumberPage } from '../analysis/pages.js';
import { forPairs, forPartners } from '../analysis/surroundings.js';
import type { ColumnType } from '../output/column-types.js';
import { writeIdRows } from '../output/id-rows.js';
import { withProgress } from '../output/progress.js';
import { checkOut, writeRows } from '../output/rows.js';
import type { LinksFlags } from './links-options.js';
import { type ExcerptOf, openStructure, openWithRecords } from './open-graph.js';
import { inputOptionsOf } from './options.js';

const EVALUATION_TYPES: Record<keyof EvaluationRow, ColumnType> = {
  score: 'text',
  auc: 'double',
  precisionAtK: 'double',
  k: 'integer',
  hiddenEdges: 'integer',
};

async function* asPages(pairs: AsyncIterable<ScoredPairs>): AsyncGenerator<NumberPage> {
  for await (const { ends, scores } of pairs) yield { vertices: ends, figures: scores };
}

export async function printLinks(
  path: string,
  flags: LinksFlags & { score: LinkScore },
): Promise<void> {
  const { pairs } = flags;
  const protect = pairs === undefined ? [path] : [path, pairs];
  const output = { ...flags, columns: LINK_COLUMNS, figureCount: 1, protect };
  checkOut(flags.out, protect);

  if (pairs === undefined) {
    const ranking = { ...flags, vertices: flags.vertex };
    const excerptOf: ExcerptOf = (view) => forPartners(view, ranking);
    const graph = await openStructure(path, flags, flags.vertex && { excerptOf });
    return withProgress('links', flags, (onProgress) =>
      writeIdRows(graph.ids, asPages(rankedPairs(graph, { ...ranking, onProgress })), output),
    );
  }
  // The reading options describe the graph's file, unless a checkpoint has no use for them.
  const isStored = isDatabase(path);
  const reading = isStored
    ? inputOptionsOf(flags)
    : { onError: flags.onError, exactIds: flags.exactIds };
  const { PairFile } = await import('./links-pairs.js');
  const file = new PairFile(pairs, { ...reading, quiet: flags.quiet });
  try {
    const ends = isStored ? await file.endsIfFew() : undefined;
    const graph = await openStructure(path, flags, ends && { excerptOf: (v) => forPairs(v, ends) });
    await writeRows(scoreBatches(graph, file.batches(graph.ids), flags), output);
  } finally {
    file.close();
  }
}

export async function printEvaluation(path: string, flags: LinksFlags): Promise<void> {
  checkOut(flags.out, [path]);
  const { graph, records } =
    flags.split === 'order'
      ? await openWithRecords(path, flags)
      : { graph: await openStructure(path, flags), records: undefined };
  const rows = await withProgress('evaluating', flags, (onProgress) =>
    evaluateLinks(graph, { ...flags, records, onProgress }),
  );
  await writeRows([rows], {
    ...flags,
    columns: EVALUATION_COLUMNS,
    types: EVALUATION_TYPES,
    protect: [path],
  });
}
