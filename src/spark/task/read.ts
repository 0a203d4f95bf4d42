// The first step: Spark's lines become records, by the same decoders as the local commands use.
// Bad input is reported in a note instead of failing the task, which Spark would only try again.
import { ByteQueue } from '../../input/bytes/byte-stream.js';
import { ChunkBuilder, plainRecords } from '../../input/chunk-builder.js';
import { ReadContext } from '../../input/context.js';
import { BadLine, quoted } from '../../input/faults.js';
import { DelimitedDecoder } from '../../input/formats/delimited.js';
import { LF } from '../../input/formats/encoding.js';
import { JsonLinesDecoder } from '../../input/formats/json-lines.js';
import { LineCutter } from '../../input/formats/line-cutter.js';
import { checkId } from '../../input/formats/values.js';
import type { Layout } from '../../input/layout.js';
import type { RecordChunk } from '../../input/records.js';
import { wishesOf } from '../../input/wishes.js';
import { bucketOf, hashOf, mix } from './hashing.js';
import { Kind, Outbox, type Task, sendNote } from './messages.js';

export interface SplitNote {
  file?: string;
  /** Where the split's first line is in its file. */
  offset: number;
  lines: number;
  records: number;
  badLines: number;
  /** `line` counts from the start of the split. */
  firstBad?: { line?: number; cause: string };
  /** An id that was not UTF-8. Spark has replaced the bytes by now, so ids could have merged. */
  damagedId?: string;
  /** The split ends inside a quoted cell. */
  isCutShort?: boolean;
}

export interface ReadParams {
  partitions: number;
  skipsBadLines: boolean;
}

const COMMA = 0x2c;
const REPLACEMENT = '\ufffd';

/** Sends each record to the partition of its edge, whichever way round it is written. */
class Dealer {
  readonly note: SplitNote;
  private readonly outbox: Outbox;

  constructor(
    private readonly task: Task,
    private readonly params: ReadParams,
  ) {
    this.note = { file: task.file, offset: 0, lines: 0, records: 0, badLines: 0 };
    this.outbox = new Outbox(task, Kind.edges);
  }

  /** Once the job is bound to fail, the rest of the split is only drained. */
  get hasFailed(): boolean {
    const { damagedId, badLines } = this.note;
    return damagedId !== undefined || (badLines > 0 && !this.params.skipsBadLines);
  }

  reject(line: number | undefined, cause: string): void {
    this.note.badLines++;
    this.note.firstBad ??= { line, cause };
  }

  deal(chunk: RecordChunk): void {
    const { ends, count, text } = chunk;
    for (let i = 0; i < 2 * count; i += 2) {
      const hash = mix((hashOf(chunk, ends[i]) + hashOf(chunk, ends[i + 1])) | 0);
      const writer = this.outbox.to(bucketOf(hash, this.params.partitions));
      writer.id(chunk, ends[i]);
      writer.id(chunk, ends[i + 1]);
    }
    this.note.records += count;
    if (Buffer.from(text.buffer, text.byteOffset, text.length).includes(REPLACEMENT)) {
      const ids = plainRecords(chunk).flatMap(({ source, target }) => [source, target]);
      this.note.damagedId ??= ids.filter((id) => id.includes(REPLACEMENT)).map(quoted)[0];
    }
  }

  finish(): void {
    this.outbox.flush();
    // Few are here at once, but PySpark may buffer them all on their way to the shuffle.
    this.task.holding(this.note.records);
    sendNote(this.task, this.note);
  }
}

function* wholeLines(blocks: Iterable<Buffer>): Generator<Buffer> {
  const queue = new ByteQueue();
  for (const block of blocks) {
    queue.push(block);
    const length = queue.bytes.lastIndexOf(LF) + 1;
    if (length > 0) yield queue.shift(length);
  }
}

/** Turns each `(offset,line)` back into its line. */
function unwrapped(wrapped: Buffer): Buffer {
  const lines = Buffer.allocUnsafe(wrapped.length);
  let length = 0;
  for (let at = 0; at < wrapped.length; at++) {
    while (wrapped[at++] !== COMMA);
    while (wrapped[at] !== LF) lines[length++] = wrapped[at++];
    lines[length - 1] = LF;
  }
  return lines.subarray(0, length);
}

function readerFor(layout: Layout, dealer: Dealer): LineCutter {
  const decoder =
    layout.format === 'jsonl' ? new JsonLinesDecoder(layout) : new DelimitedDecoder(layout);
  const origin = { name: '', consume() {}, stamp: () => ({}), bytesRead: () => 0 };
  const settings = { wishes: wishesOf({}), follow: false, skipsBadLines: true };
  const reader = new LineCutter(origin, decoder, new ReadContext(settings, undefined, () => {}), {
    path: '',
    offset: 0,
  });
  decoder.skips = (line, { cause }) => {
    dealer.reject(line, cause);
    return true;
  };
  return reader;
}

export function readText(task: Task, params: ReadParams & { layout: Layout }): void {
  const dealer = new Dealer(task, params);
  const { note } = dealer;
  let reader: LineCutter | undefined;
  for (const wrapped of wholeLines(task.inbox)) {
    if (dealer.hasFailed) continue;
    if (!reader) {
      note.offset = Number(wrapped.toString('latin1', 1, wrapped.indexOf(COMMA)));
      reader = readerFor(
        note.offset === 0 ? params.layout : { ...params.layout, preamble: 0 },
        dealer,
      );
    }
    reader.queue.push(unwrapped(wrapped));
    for (const { records } of reader.drain()) dealer.deal(records);
  }
  if (reader && !dealer.hasFailed) {
    note.isCutShort = reader.queue.length > 0;
    const last = reader.finish();
    if (last) dealer.deal(last.records);
    note.lines = reader.position.lines ?? 0;
  }
  dealer.finish();
}

export function readParquet(task: Task, params: ReadParams & { layout: Layout }): void {
  const dealer = new Dealer(task, params);
  const records = ChunkBuilder.for(params.layout);
  for (const lines of wholeLines(task.inbox)) {
    if (dealer.hasFailed) continue;
    const rows: (string | null)[][][] = JSON.parse(
      `[${String(lines).trimEnd().replaceAll('\n', ',')}]`,
    );
    for (const [[source, target, file]] of rows) {
      try {
        records.add(checkId(source ?? '', 'source'), checkId(target ?? '', 'target'));
      } catch (error) {
        if (!(error instanceof BadLine)) throw error;
        dealer.note.file ??= file ?? undefined;
        dealer.reject(undefined, error.cause);
      }
    }
    dealer.deal(records.take());
  }
  dealer.finish();
}
