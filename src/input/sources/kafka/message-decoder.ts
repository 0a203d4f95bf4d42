// From messages to records, by the decoders that read files.
import type { ReadContext } from '../../context.js';
import { BadLine } from '../../faults.js';
import { Byte } from '../../formats/ascii.js';
import { decoderFor } from '../../formats/decoders.js';
import type { LineDecoder } from '../../formats/line-decoder.js';
import type { Layout } from '../../layout.js';
import type { RecordChunk } from '../../records.js';
import { type Messages, valueOf } from './record-batches.js';
import { mayHoldStrays, strayIn } from './strays.js';

/** Records and bad lines, in the order of their partition. */
export interface Entries {
  readonly records: RecordChunk;
  /** For each entry, its message's. */
  readonly offsets: readonly number[];
  /** A record's own, or its message's. A bad line has -Infinity, and so waits for no other. */
  readonly times: ArrayLike<number>;
  /** By entry. A line counts from its message's first. */
  readonly badLines: ReadonlyMap<number, { readonly bad: BadLine; readonly line: number }>;
}

/** What a value is, if it is no text. */
export function binaryKindOf(value: Buffer, delimiter?: string): string | undefined {
  const start = value.toString('hex', 0, 4);
  if (start.startsWith('00')) return "Avro or Protobuf, by a schema registry's prefix";
  if (start === '4f626a01' || start.startsWith('c301')) return 'Avro';
  const textual = [Byte.Tab, Byte.Lf, Byte.Cr, delimiter?.charCodeAt(0)];
  const isBinary = value.some((byte) => byte < Byte.Space && !textual.includes(byte));
  return isBinary ? 'binary, perhaps Avro or Protobuf' : undefined;
}

export class MessageDecoder {
  private constructor(
    private readonly decoder: LineDecoder,
    private readonly name: string,
    private readonly context: ReadContext,
  ) {}

  /** A header is passed over wherever it comes, as in files that were joined. */
  static async for(layout: Layout, name: string, context: ReadContext): Promise<MessageDecoder> {
    const decoder = await decoderFor({ ...layout, preamble: undefined }, { path: name, offset: 0 });
    return new MessageDecoder(decoder, name, context);
  }

  decode(messages: Messages): Entries {
    const hasStrays = mayHoldStrays(messages.text, this.decoder.layout);
    const isUsual = messages.areSingleLines && !hasStrays;
    const entries =
      (isUsual && this.decodeAtOnce(messages)) || this.decodeEach(messages, hasStrays);
    const remarks = this.decoder.takeRemarks();
    if (messages.hasNull)
      remarks.push(['null', 'messages with no value (tombstones) are passed over']);
    for (const [topic, text] of remarks) this.context.noticeOnce(topic, this.name, text);
    return entries;
  }

  /** Nothing unless every message is one record, as is usual. */
  private decodeAtOnce({ text, offsets, timestamps }: Messages): Entries | undefined {
    const { decoder } = this;
    decoder.skips = () => false;
    decoder.fallbackTime = undefined;
    decoder.decode(text, Infinity);
    const records = decoder.out.take();
    if (records.count !== offsets.length) return undefined;
    return { records, offsets, times: records.times ?? timestamps, badLines: new Map() };
  }

  private decodeEach(messages: Messages, hasStrays: boolean): Entries {
    const { decoder } = this;
    const { out, cursor } = decoder;
    const [offsets, times]: number[][] = [[], []];
    const badLines = new Map<number, { bad: BadLine; line: number }>();
    let i = 0;

    function listRecords(): void {
      for (let record = offsets.length - badLines.size; record < out.count; record++) {
        offsets.push(messages.offsets[i]);
        times.push(out.hasTimes ? out.times[record] : messages.timestamps[i]);
      }
    }
    decoder.skips = (line, bad) => {
      listRecords();
      badLines.set(offsets.length, { bad, line });
      offsets.push(messages.offsets[i]);
      times.push(-Infinity);
      return true;
    };

    for (; i < messages.offsets.length; i++) {
      cursor.lines = 0;
      decoder.fallbackTime = messages.timestamps[i];
      this.decodeOne(valueOf(messages, i), !messages.areSingleLines, hasStrays);
      listRecords();
    }
    return { records: out.take(), offsets, times, badLines };
  }

  private decodeOne(value: Buffer, mayBeBinary: boolean, mayBeStray: boolean): void {
    const { decoder, context } = this;
    const { layout } = decoder;
    const kind = mayBeBinary ? binaryKindOf(value, layout.delimiter) : undefined;
    if (kind) return void decoder.reject(new BadLine(`the message is ${kind}, not text`));
    const stray = mayBeStray
      ? strayIn(value, layout, context.settings.wishes.header !== false)
      : undefined;
    if (stray instanceof BadLine) return void decoder.reject(stray);
    if (!stray) return void decoder.decode(value, Infinity);
    if (!layout.headerWidth) {
      context.noticeOnce(
        'header',
        this.name,
        'header rows are passed over; if they are edges, give --no-header',
      );
    }
    decoder.cursor.lines++;
    decoder.decode(value.subarray(value.indexOf(Byte.Lf) + 1), Infinity);
  }
}
