// Kafka's record batches (its message format 2), and the committed messages in them.
import { crc32c } from '@platformatic/kafka';
import { messageOf } from '../../../errors.js';
import { Refusal } from '../../faults.js';
import { Byte } from '../../formats/ascii.js';
import { CODECS } from './codecs.js';
import type { Aborted } from './requests.js';
import { Wire } from './wire.js';

/** Where a batch's fields are. */
const enum Field {
  Length = 8,
  AfterLength = 12,
  Magic = 16,
  Checksum = 17,
  Attributes = 21,
  LastOffsetDelta = 23,
  BaseTimestamp = 27,
  Producer = 43,
  Count = 57,
  Records = 61,
}

const enum Attribute {
  Codec = 7,
  HasAppendTime = 8,
  IsTransactional = 16,
  IsControl = 32,
}

export interface Batch {
  readonly bytes: Buffer;
  /** Its messages that count: none of an aborted transaction, or of a transaction's end. */
  readonly count: number;
  /** The offset after it. */
  readonly next: number;
}

function requireSound(bytes: Buffer, place: string): void {
  if (bytes[Field.Magic] !== 2) {
    throw new Refusal(`${place}: these messages are in a format from before Kafka 0.11`);
  }
  if (crc32c(bytes.subarray(Field.Attributes)) !== bytes.readUInt32BE(Field.Checksum)) {
    throw new Refusal(`${place}: a batch of messages fails its checksum`);
  }
}

/** The whole batches of a fetch. */
export function batchesOf(
  records: Buffer,
  aborted: readonly Aborted[],
  partition: number,
): Batch[] {
  const batches: Batch[] = [];
  const toBegin = aborted.toSorted((one, other) => other.firstOffset - one.firstOffset);
  const aborting = new Set<number>();
  for (let at = 0, end; at + Field.AfterLength <= records.length; at = end) {
    end = at + Field.AfterLength + records.readUInt32BE(at + Field.Length);
    if (end > records.length) break;
    const bytes = records.subarray(at, end);
    const first = new Wire(bytes).int64();
    requireSound(bytes, `partition ${partition}, offset ${first}`);
    const next = first + bytes.readInt32BE(Field.LastOffsetDelta) + 1;
    const attributes = bytes.readInt16BE(Field.Attributes);
    const producer = new Wire(bytes, Field.Producer).int64();

    // An aborted transaction runs from its first offset to its producer's next control batch.
    while ((toBegin.at(-1)?.firstOffset ?? Infinity) < next) aborting.add(toBegin.pop()!.producer);
    const isAborted = attributes & Attribute.IsTransactional && aborting.has(producer);
    const isControl = attributes & Attribute.IsControl;
    if (isControl) aborting.delete(producer);
    batches.push({
      bytes,
      count: isAborted || isControl ? 0 : bytes.readInt32BE(Field.Count),
      next,
    });
  }
  return batches;
}

/** Some of a partition's messages, in order. */
export interface Messages {
  /** Their values, each ending in one line break. */
  readonly text: Buffer;
  /** Where each value starts, and where the last one ends. */
  readonly starts: number[];
  readonly offsets: number[];
  readonly timestamps: number[];
  /** No value has a control character in it but tabs, and so each is one line. */
  readonly areSingleLines: boolean;
  readonly hasNull: boolean;
}

/** A schema registry puts a zero and a schema's number ahead of each value. */
const SCHEMA_PREFIX_BYTES = 5;
const [OPENING_BRACE, CLOSING_BRACE] = Buffer.from('{}');

function unpacked({ bytes }: Batch): Buffer {
  try {
    return CODECS[bytes.readInt16BE(Field.Attributes) & Attribute.Codec](
      bytes.subarray(Field.Records),
    );
  } catch (error) {
    const offset = new Wire(bytes).int64();
    throw new Refusal(`the messages at offset ${offset} cannot be unpacked (${messageOf(error)})`);
  }
}

/** Those from offset `from` to `until`. A fetch gives whole batches, and so some on either side. */
export function messagesIn(batches: readonly Batch[], from: number, until: number): Messages {
  const counted = batches.filter(({ count }) => count > 0);
  const bodies = counted.map(unpacked);
  // A record's own fields leave room for the line break.
  const text = Buffer.allocUnsafe(bodies.reduce((bytes, { length }) => bytes + length, 0));
  const [starts, offsets, timestamps]: number[][] = [[0], [], []];
  let length = 0;
  let controls = 0;
  let hasNull = false;

  counted.forEach(({ bytes, count }, b) => {
    const firstOffset = new Wire(bytes).int64();
    const times = new Wire(bytes, Field.BaseTimestamp);
    const [baseTime, maxTime] = [times.int64(), times.int64()];
    const hasAppendTime = bytes.readInt16BE(Field.Attributes) & Attribute.HasAppendTime;
    const body = bodies[b];
    const wire = new Wire(body);
    let filled = length;
    let lowBytes = 0;
    for (let i = 0, recordEnd = 0; i < count; i++, wire.at = recordEnd) {
      recordEnd = wire.signed() + wire.at;
      wire.at++; // attributes
      const time = baseTime + wire.signed();
      const offset = firstOffset + wire.signed();
      if (offset < from || offset >= until) continue;
      const keyBytes = wire.signed();
      wire.at += Math.max(0, keyBytes);
      const valueBytes = wire.signed();
      hasNull ||= valueBytes < 0;

      let at = wire.at | 0;
      let end = (at + valueBytes) | 0;
      while (end > at && (body[end - 1] === Byte.Lf || body[end - 1] === Byte.Cr)) end--;
      if (end <= at) continue;
      const isFramedJson =
        body[at] === 0 &&
        end > at + SCHEMA_PREFIX_BYTES &&
        body[at + SCHEMA_PREFIX_BYTES] === OPENING_BRACE &&
        body[end - 1] === CLOSING_BRACE;
      if (isFramedJson) at += SCHEMA_PREFIX_BYTES;
      // An object that is spread over lines is made one.
      const isSpread =
        body[at] === OPENING_BRACE && (body[at + 1] === Byte.Lf || body[at + 1] === Byte.Cr);
      for (; at < end; at++) {
        const byte = isSpread && body[at] < Byte.Space ? Byte.Space : body[at];
        text[filled++] = byte;
        if (byte < Byte.Space && byte !== Byte.Tab) lowBytes++;
      }
      text[filled++] = Byte.Lf;
      starts.push(filled);
      offsets.push(offset);
      timestamps.push(hasAppendTime ? maxTime : time);
    }
    length = filled;
    controls += lowBytes;
  });
  return {
    text: text.subarray(0, length),
    starts,
    offsets,
    timestamps,
    areSingleLines: controls === 0,
    hasNull,
  };
}

export const valueOf = ({ text, starts }: Messages, i: number): Buffer =>
  text.subarray(starts[i], starts[i + 1]);
