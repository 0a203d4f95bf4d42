// The cleaned edge list, in a form that reads back to the same edges.
import { extname } from 'node:path';
import { StreamError } from '../../errors.js';
import { type IdTable, findVertex } from '../../graph/ids/id-table.js';
import type { Structure } from '../../graph/snapshot.js';
import { MAX_RECORD_LINES } from '../../input/limits.js';
import { DELIMITERS, type Format, forTerminal, idRowLayout } from '../formats.js';
import { type IdLayout, printIdLines } from '../id-lines.js';
import { withSink } from '../sink.js';
import { type ExportOptions, QUOTED_TEXT, edgePages } from './content.js';

type EdgeFormat = Exclude<Format, 'table'>;

export interface EdgeOptions extends ExportOptions {
  /** The default goes by the file's extension, and then by the ids. */
  format?: EdgeFormat;
  /** Keeps each vertex with no edge, by a row that names it twice. */
  isolated?: boolean;
}

const COLUMNS = ['source', 'target'];
const FORMAT_OF_EXTENSION: Record<string, EdgeFormat | undefined> = {
  '.csv': 'csv',
  '.tsv': 'tsv',
  '.jsonl': 'jsonl',
  '.ndjson': 'jsonl',
  '.parquet': 'parquet',
};

const isAllDigits = (ids: IdTable): boolean =>
  ids.text.every((code) => QUOTED_TEXT.plain[code] === 1);

function mostLineEndsInAnId({ text, textOffsets }: IdTable): number {
  let most = 0;
  for (let id = 0; id + 1 < textOffsets.length; id++) {
    let count = 0;
    for (let at = textOffsets[id]; at < textOffsets[id + 1]; at++) {
      if (text[at] === 0x0a || text[at] === 0x0d) count++;
    }
    most = Math.max(most, count);
  }
  return most;
}

/** A header that names a vertex could be an edge. Our reader passes over the underscores. */
function headerNames(ids: IdTable): string[] {
  let names = COLUMNS;
  while (names.some((name) => findVertex(ids, name) >= 0)) names = names.map((name) => `${name}_`);
  return names;
}

function layoutOf(
  ids: IdTable,
  wished: Exclude<EdgeFormat, 'parquet'> | undefined,
  isTerminal: boolean,
): IdLayout {
  const style = isTerminal ? forTerminal(QUOTED_TEXT) : QUOTED_TEXT;
  // Bare words could pass for a header or a comment, so only numbers go without header and quotes.
  if (wished === undefined && isAllDigits(ids)) return { glue: ['', '\t', '\n'], style };

  const lineEnds = mostLineEndsInAnId(ids);
  const format = wished ?? (lineEnds > 0 ? 'jsonl' : 'csv');
  if (format === 'jsonl') return idRowLayout(COLUMNS, format, isTerminal);
  const linesOfARow = 2 * lineEnds + 1;
  if (linesOfARow > (format === 'csv' ? MAX_RECORD_LINES : 1)) {
    throw new StreamError(
      `an id holds line ends that would not read back from ${format}: give --format jsonl`,
    );
  }
  const delimiter = DELIMITERS[format];
  return { header: `${headerNames(ids).join(delimiter)}\n`, glue: ['', delimiter, '\n'], style };
}

function printEdges(graph: Structure, options: EdgeOptions): Promise<void> {
  const format = options.format ?? FORMAT_OF_EXTENSION[extname(options.out).toLowerCase()];
  const pages = edgePages(graph, { ...options, loopIsolated: options.isolated });
  return withSink(options, async (sink) => {
    if (format === 'parquet') {
      const { printIdParquet } = await import('../parquet-rows.js');
      return printIdParquet(sink, graph.ids, pages, COLUMNS);
    }
    const layout = layoutOf(graph.ids, format, sink.terminal !== undefined);
    return printIdLines(sink, graph.ids, pages, layout);
  });
}

function countIsolated({ vertexCount, offsets }: Structure): number {
  let count = 0;
  for (let v = 0; v < vertexCount; v++) if (offsets[v] === offsets[v + 1]) count++;
  return count;
}

/** Returns what the user should be told. */
export async function exportEdges(graph: Structure, options: EdgeOptions): Promise<string[]> {
  await printEdges(graph, options);
  const count = options.isolated ? 0 : countIsolated(graph);
  if (count === 0) return [];
  return [`vertices with no edge, left out: ${count} (--isolated keeps them as self-loop rows)`];
}

/** The whole graph, so also its vertices with no edge. Returns what the user should be told. */
export async function exportParquet(graph: Structure, options: ExportOptions): Promise<string[]> {
  await printEdges(graph, { ...options, format: 'parquet', isolated: true });
  const count = countIsolated(graph);
  if (count === 0) return [];
  return [
    `vertices with no edge, kept as self-loop rows: ${count} ` +
      '(--to edges --format parquet leaves them out)',
  ];
}
