// The first step: shares of the input become records, by the local commands' own readers.
// Bad input is reported in a note instead of failing the task, which Spark would only try again.
import { decompress } from '../../input/bytes/decompress.js';
import { OpenFile } from '../../input/bytes/open-file.js';
import { ReadContext, type Settings } from '../../input/context.js';
import { Refusal, isSystemFault } from '../../input/faults.js';
import { readText } from '../../input/formats/text.js';
import { contextWith } from '../../input/formats/whole.js';
import { IDLE, type Pieces } from '../../input/pieces.js';
import type { RecordChunk } from '../../input/records.js';
import { bytesOf, lineStartAfter, textInput, topOf } from '../files/lines.js';
import { PartialCopy } from '../files/partial-copy.js';
import type { Share } from '../files/share.js';
import type { Span } from '../files/spans.js';
import { watch } from '../files/watchdog.js';
import { bucketOf, hashOf, mix } from './hashing.js';
import { Kind, Outbox, type Task, sendNote } from './messages.js';

/** In a split, `line` counts from its start. */
export interface Fault {
  line?: number;
  cause: string;
}

export interface ShareNote {
  number: number;
  /** Of text: the lines that were read. */
  lines: number;
  records: number;
  skipped: number;
  firstSkipped?: Fault;
  failure?: Fault;
  /** The split does not end where a record does, so the next one has begun inside of that. */
  isCutShort?: boolean;
  /** Notices of how ids were read, by topic. */
  remarks: Record<string, string>;
}

export interface ReadParams {
  partitions: number;
  settings: Settings;
}

const SHARE_IT =
  'every executor needs the same file at the same path, so put it on a shared disk, HDFS or S3';

function open({ onDisk, fetch }: Share, copies: string[]): OpenFile {
  if (!onDisk) return new PartialCopy(copies.shift()!, fetch!.spans);
  try {
    const file = new OpenFile(onDisk.path);
    if (file.holds(onDisk.mark)) return file;
    file.close();
  } catch (error) {
    if (!isSystemFault(error) || !/^(ENOENT|ENOTDIR|EACCES)$/.test(error.code!)) throw error;
    throw new Refusal(`an executor cannot open it (${error.code}); ${SHARE_IT}`);
  }
  throw new Refusal(`it has changed, or an executor has another file there; ${SHARE_IT}`);
}

async function* readRows(
  file: OpenFile,
  { name, layout }: Share,
  [first, end]: Span,
  context: ReadContext,
): Pieces {
  const { readColumnar } = await import('../../input/formats/columnar.js');
  const from = { path: name, offset: 1, lines: first, layout };
  for await (const piece of readColumnar({ name, file, stamp: {} }, from, context)) {
    yield piece;
    if (piece !== IDLE && piece.end.lines === end) return;
  }
}

async function* readSplit(
  file: OpenFile,
  { name, like, layout, split }: Share,
  note: ShareNote,
  context: ReadContext,
): Pieces {
  const isLast = split!.end === undefined;
  const start = split!.start && lineStartAfter(file, split!.start);
  const end = isLast ? file.size : lineStartAfter(file, split!.end!);
  if (start === undefined || end === undefined) return void (note.isCutShort = true);
  const input = textInput(name, bytesOf(file, start, end), like);
  const body = { ...layout, preamble: 0, entries: undefined };
  const from = start === 0 ? topOf(name) : { path: name, offset: start, layout: body };
  let reached = start;
  const pieces = readText({ ...input, lastLine: isLast ? 'count' : 'hold' }, from, context);
  for await (const piece of pieces) {
    if (piece !== IDLE) [reached, note.lines] = [piece.end.offset, piece.end.lines ?? 0];
    yield piece;
  }
  note.isCutShort = !isLast && reached < end;
}

function piecesOf(file: OpenFile, share: Share, note: ShareNote, settings: Settings): Pieces {
  // The program has said how each file is read, and checks the counts that a header promises.
  const context = contextWith(new ReadContext(settings, undefined, () => {}, watch), {
    announce() {},
    noticeOnce: (topic, _, text) => void (note.remarks[topic] ??= text),
    warnOfSkip(_, line, { cause }) {
      note.skipped++;
      note.firstSkipped ??= { line, cause };
    },
  });
  const { name, like, rows, split } = share;
  if (rows) return readRows(file, share, rows, context);
  if (split) return readSplit(file, share, note, context);
  return readText(textInput(name, decompress(bytesOf(file)), like), topOf(name), context);
}

/** Sends each record to the partition of its edge, whichever way round it is written. */
function deal(chunk: RecordChunk, outbox: Outbox, partitions: number): void {
  const send = (source: number, target: number): void => {
    const hash = mix((hashOf(chunk, source) + hashOf(chunk, target)) | 0);
    const writer = outbox.to(bucketOf(hash, partitions));
    writer.id(chunk, source);
    writer.id(chunk, target);
  };
  const { ends, count, declared = [] } = chunk;
  for (let i = 0; i < 2 * count; i += 2) send(ends[i], ends[i + 1]);
  // A self-loop adds its vertex and no edge.
  for (const vertex of declared) send(vertex, vertex);
}

export async function read(task: Task, { partitions, settings }: ReadParams): Promise<void> {
  const [shares, ...copies] = Array.from(task.inbox, String);
  const outbox = new Outbox(task, Kind.edges);
  const notes: ShareNote[] = [];
  for (const share of JSON.parse(shares) as Share[]) {
    const note: ShareNote = { number: share.number, lines: 0, records: 0, skipped: 0, remarks: {} };
    notes.push(note);
    let file: OpenFile | undefined;
    try {
      file = open(share, copies);
      for await (const piece of piecesOf(file, share, note, settings)) {
        if (piece === IDLE) continue;
        deal(piece.records, outbox, partitions);
        note.records += piece.records.count;
      }
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      note.failure = { line: error.line, cause: error.message };
      break;
    } finally {
      file?.close();
    }
  }
  outbox.flush();
  // Few are here at once, but PySpark may buffer them all on their way to the shuffle.
  task.holding(notes.reduce((sum, { records }) => sum + records, 0));
  sendNote(task, notes);
}
