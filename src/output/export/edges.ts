// The cleaned edge list, in a form that reads back to the same graph.
import { extname } from 'node:path';
import type { IdTable } from '../../graph/id-table.js';
import type { Structure } from '../../graph/snapshot.js';
import { DELIMITERS, forTerminal, idRowLayout } from '../formats.js';
import { type IdLayout, printIdLines } from '../id-lines.js';
import { withSink } from '../sink.js';
import { type ExportOptions, QUOTED_TEXT, edgePages } from './content.js';

type EdgeFormat = 'csv' | 'tsv' | 'jsonl';

export interface EdgeOptions extends ExportOptions {
  /** The default goes by the file's extension, and then by the ids. */
  format?: EdgeFormat;
  /** Unless false, a vertex with no edge is kept by a row that names it twice. */
  isolated?: boolean;
}

const COLUMNS = ['source', 'target'];
const FORMAT_OF_EXTENSION: Record<string, EdgeFormat | undefined> = {
  '.csv': 'csv',
  '.tsv': 'tsv',
  '.jsonl': 'jsonl',
  '.ndjson': 'jsonl',
};

const isAllDigits = (ids: IdTable): boolean =>
  ids.text.every((code) => QUOTED_TEXT.plain[code] === 1);

function layoutOf(ids: IdTable, options: EdgeOptions, isTerminal: boolean): IdLayout {
  const { format = FORMAT_OF_EXTENSION[extname(options.out).toLowerCase()] } = options;
  if (format === 'jsonl') return idRowLayout(COLUMNS, format, isTerminal);
  const style = isTerminal ? forTerminal(QUOTED_TEXT) : QUOTED_TEXT;
  // Bare words could pass for a header or a comment, so only numbers go without header and quotes.
  if (format === undefined && isAllDigits(ids)) return { glue: ['', '\t', '\n'], style };
  const delimiter = DELIMITERS[format ?? 'csv'];
  return { header: `${COLUMNS.join(delimiter)}\n`, glue: ['', delimiter, '\n'], style };
}

/** Returns what the user should be told. */
export async function exportEdges(graph: Structure, options: EdgeOptions): Promise<string[]> {
  const { isolated: loopIsolated = true } = options;
  await withSink(options, (sink) => {
    const layout = layoutOf(graph.ids, options, sink.terminal !== undefined);
    return printIdLines(sink, graph.ids, edgePages(graph, { ...options, loopIsolated }), layout);
  });

  let count = 0;
  for (let v = 0; v < graph.vertexCount; v++)
    if (graph.offsets[v] === graph.offsets[v + 1]) count++;
  if (count === 0 || !loopIsolated) return [];
  return [
    `vertices with no edge, kept as self-loop rows: ${count} (--no-isolated leaves them out)`,
  ];
}
