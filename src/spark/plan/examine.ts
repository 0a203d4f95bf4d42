// Finds out how one file is read, by the local commands' detection, and where it can be cut.
import { counted } from '../../input/bytes/byte-stream.js';
import { decompress } from '../../input/bytes/decompress.js';
import type { OpenFile } from '../../input/bytes/open-file.js';
import type { ReadContext } from '../../input/context.js';
import { Refusal } from '../../input/faults.js';
import type { Finding } from '../../input/finding.js';
import { examine, isArrow } from '../../input/formats/columnar.js';
import { ParquetFile } from '../../input/formats/parquet-file.js';
import { type Sniffed, sniff } from '../../input/formats/sniff.js';
import { type TextInput, readText } from '../../input/formats/text.js';
import { contextWith } from '../../input/formats/whole.js';
import { FORMAT_TITLES, type Layout } from '../../input/layout.js';
import { IDLE } from '../../input/pieces.js';
import { bytesOf, canSplit, textInput, topOf } from '../files/lines.js';
import type { Span } from '../files/spans.js';

export interface Content {
  /** Absent if there is nothing to read it by, as in a file of blank lines. */
  readonly finding?: Finding;
  /** For text, a guess from the first lines. 0 only if the file gives nothing at all. */
  readonly records: number;
  /** Of text that can be cut: no cut may come earlier, as the first split detects the layout. */
  readonly firstCut?: number;
  /** Of Parquet: the bytes that each task needs, and those of each row group. */
  readonly table?: { always: Span[]; groups: { rows: number; spans: Span[] }[] };
}

/** Small, since a remote file is fetched only as far as it is looked at. */
const BLOCK_BYTES = 16 << 10;

/** Guesses that err towards too many records: reading is redone if they prove far too few. */
const COMPRESSION_RATIO = 5;
const LEAST_RECORD_BYTES = 4;

const TITLES: Record<string, string> = {
  ...FORMAT_TITLES,
  zip: 'a zip file or a workbook',
  tar: 'a tar file',
  'json-array': 'a JSON array',
};

const notOnSpark = (title: string): Refusal =>
  new Refusal(
    `this is ${title}, which Spark does not read; unpack it, or export its edges as CSV or Parquet`,
  );

async function examineParquet(
  file: OpenFile,
  { name, like }: TextInput,
  context: ReadContext,
): Promise<Content> {
  const table = new ParquetFile(file, name, context);
  const finding = await examine(table, { name, file, like, stamp: {} }, topOf(name), context);
  const { source, target } = finding.layout.names!;
  const groups = table.groups.map((rows, i) => ({
    rows,
    spans: table.spansOf([source, target], i),
  }));
  const records = table.groups.reduce((sum, rows) => sum + rows, 0);
  return { finding, records, table: { always: [[0, 4], table.footer], groups } };
}

/** Reads up to the first records. Bad lines are left for the tasks to report. */
async function firstOf(
  input: TextInput,
  context: ReadContext,
): Promise<{ finding?: Finding; records: number; offset: number }> {
  let finding: Finding | undefined;
  const silent = contextWith(context, {
    settings: { ...context.settings, skipsBadLines: true },
    announce: (_, found) => void (finding = found),
    notice() {},
    noticeOnce() {},
    warnOfSkip() {},
  });
  for await (const piece of readText(input, topOf(input.name), silent)) {
    if (piece === IDLE) continue;
    const { offset, lines = 0, records = 0 } = piece.end;
    return { finding, records: Math.max(records, lines, 1), offset };
  }
  return { finding, records: 0, offset: 0 };
}

/** `like` is the layout of the file before. */
export async function examineFile(
  file: OpenFile,
  name: string,
  like: Layout | undefined,
  context: ReadContext,
): Promise<Content> {
  const { wishes } = context.settings;
  let seen = 0;
  let compression: string | undefined;
  const raw = counted(bytesOf(file, 0, file.size, BLOCK_BYTES), (length) => (seen += length));
  const sniffing = sniff(
    decompress(raw, (kind) => (compression = kind)),
    wishes,
    undefined,
  );
  // A file never pauses, so the first step is the last.
  const { kind, bytes } = (await sniffing.next()).value as Sniffed;
  const input = textInput(name, bytes, like);
  if (kind === 'columns' && compression) throw notOnSpark(`a table inside ${compression}`);
  if (kind === 'columns' && isArrow(file, wishes)) throw notOnSpark(TITLES.arrow);
  if (kind === 'columns') return examineParquet(file, input, context);
  if (kind !== 'text') throw notOnSpark(TITLES[kind]);

  const { finding, records, offset } = await firstOf(input, context);
  if (!finding) return { records };
  const { layout } = finding;
  const length = file.size * (compression ? COMPRESSION_RATIO : 1);
  // Declared vertices come ahead of any line, so then there are only the header's figures.
  const guess = layout.vertices
    ? layout.vertices + (layout.entries ?? length / LEAST_RECORD_BYTES)
    : records * Math.max(1, length / (offset || length));
  const firstCut = !compression && canSplit(layout) ? seen : undefined;
  return { finding: { ...finding, compression }, records: guess, firstCut };
}
