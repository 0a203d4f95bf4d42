// Reads a graph document from the top: GraphML, GEXF, GML, or JSON that is one value.
import { setImmediate } from 'node:timers/promises';
import type { ReadContext } from '../../context.js';
import type { DocumentKind } from '../../detect/content-kind.js';
import { Refusal } from '../../faults.js';
import { FORMAT_TITLES, type Layout } from '../../layout.js';
import type { Piece, Pieces } from '../../pieces.js';
import type { Wishes } from '../../wishes.js';
import { type Whole, mapPositions, readAsText, withWishes } from '../whole.js';
import { type DocumentReader, Entries } from './entries.js';
import { GmlReader } from './gml.js';
import { jsonLinesOf } from './json-array.js';
import { NodeLinkReader } from './node-link.js';

function refuseTableFlags(kind: DocumentKind, wishes: Wishes): void {
  const { source, target, time, op } = wishes.columns;
  // The keys of a link may have any names.
  const isIdle = (column?: string | number): boolean =>
    column !== undefined && (kind !== 'node-link' || typeof column === 'number');
  const flags: [unknown, string][] = [
    [isIdle(source), '--source-column'],
    [isIdle(target), '--target-column'],
    [time, '--time-column'],
    [wishes.needsTimes, 'a window or a step of time'],
    [op, '--op-column'],
    [wishes.twoSided, '--two-sided'],
    [wishes.delimiter, '--delimiter'],
    [wishes.header !== undefined, wishes.header ? '--header' : '--no-header'],
  ];
  const [, flag] = flags.find(([isGiven]) => isGiven) ?? [];
  if (!flag) return;
  throw new Refusal(
    `${flag} does not apply to ${FORMAT_TITLES[kind]}, which is read as nodes and edges without ` +
      'columns or times; leave it out, or export the edges as a table',
  );
}

/** What flags say of a document. A resumed run need not repeat them. */
function layoutOf(format: DocumentKind, { columns, encoding }: Wishes): Layout {
  const { source = 'source', target = 'target' } = columns;
  const names = { source: String(source), target: String(target) };
  return { format, encoding, ...((columns.source ?? columns.target) && { names }) };
}

async function readerOf(
  layout: Layout,
  entries: Entries,
  notice: (text: string) => void,
): Promise<DocumentReader> {
  if (layout.format === 'gml') return new GmlReader(layout, entries, notice);
  if (layout.format === 'node-link') return new NodeLinkReader(layout, entries, notice);
  return new (await import('./xml-graph.js')).XmlGraphReader(layout, entries);
}

async function* readGraph(whole: Whole, layout: Layout, context: ReadContext): Pieces {
  const { name, path } = whole;
  const entries = new Entries((line, bad) => context.warnOfSkip(name, line, bad));
  const reader = await readerOf(layout, entries, (text) => context.noticeOnce('ids', name, text));
  let offset = 0;
  const pieces = (isLast?: boolean): Piece[] => {
    const end = { path, offset, layout };
    return entries.take(isLast).map((records) => ({ records, start: end, end, bytesRead: 0 }));
  };
  for await (const bytes of whole.bytes) {
    offset += bytes.length;
    reader.write(bytes);
    yield* pieces();
  }
  for (const pauses = reader.end()[Symbol.iterator](); !pauses.next().done;) {
    yield* pieces();
    await setImmediate();
  }
  yield* pieces(true);
}

/** An array of edges is read as JSON Lines, with the same keys, flags and doubts. */
function readArray(whole: Whole, stored: Layout | undefined, context: ReadContext): Pieces {
  const { encoding } = context.settings.wishes;
  const lines = { ...whole, bytes: jsonLinesOf(whole.bytes, encoding) };
  const narrowed = encoding?.startsWith('utf-16') ? undefined : encoding;
  const inner = withWishes(context, { format: 'jsonl', encoding: narrowed });
  return mapPositions(readAsText(lines, stored, inner), (position, layout) => ({
    ...position,
    layout: { ...layout, container: 'JSON array' },
  }));
}

export function readDocument(
  kind: DocumentKind | 'json-array',
  whole: Whole,
  stored: Layout | undefined,
  context: ReadContext,
): Pieces {
  if (kind === 'json-array') return readArray(whole, stored, context);
  const { wishes } = context.settings;
  refuseTableFlags(kind, wishes);
  return readGraph(whole, stored ?? layoutOf(kind, wishes), context);
}
