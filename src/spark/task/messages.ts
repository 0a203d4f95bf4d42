// What tasks send one another through Spark's shuffle: a few large values, never an object for each
// edge. A message is one byte for its kind, and then ids, each followed by that kind's figures.
// Numbers take seven bits a byte. An id that is a small integer is written as twice its value, and
// any other as twice its length plus one, and then its UTF-8.
import type { CodedText } from '../../graph/ids/ids.js';
import { ByteWriter } from '../../output/byte-writer.js';

export const Kind = {
  /** One JSON value instead of ids. */
  note: 0,
  /** Ids in pairs. */
  edges: 1,
  /** Ids in pairs, each with its degree in the whole graph. */
  edgesWithDegrees: 2,
  /** The degree in the whole graph. */
  degrees: 3,
  /** A share of the degree, and the partition that has those edges. */
  degreeShares: 4,
  /** A share of the degree, and a share of the triangles. */
  triangleShares: 5,
  /** A clique size, a shift, and a number that is a share of the count once shifted. */
  cliqueShares: 6,
} as const;
export type Kind = (typeof Kind)[keyof typeof Kind];

const FIGURES_OF_KIND = [0, 0, 1, 1, 2, 2, 3];

/** One run of a step on one partition. */
export interface Task {
  readonly partition: number;
  /** The partition's messages, in no order. Read them all before sending anything. */
  readonly inbox: Iterable<Buffer>;
  /** Hands the bytes to Spark, which shuffles them, collects them or writes them to a file. */
  send(partition: number, bytes: Uint8Array): void;
  /** Records how many edges the task has in memory, for `--stats`. */
  holding(edges: number): void;
}

/** Large enough that Spark's cost for each value vanishes, small enough to keep many open. */
export const MESSAGE_BYTES = 1 << 16;

/** Room for a whole number below 2^53. */
const MAX_NUMBER_BYTES = 8;

export class MessageWriter extends ByteWriter {
  whole(value: number): void {
    this.reserve(MAX_NUMBER_BYTES);
    const { bytes } = this;
    let at = this.length;
    for (; value > 0x3fffffff; value = Math.floor(value / 128)) bytes[at++] = (value % 128) | 128;
    for (; value > 127; value >>= 7) bytes[at++] = (value & 127) | 128;
    bytes[at++] = value;
    this.length = at;
  }

  /** Writes an id that is coded as in a RecordChunk. */
  id({ text, textOffsets }: CodedText, code: number): void {
    if (code >= 0) return this.whole(2 * code);
    const start = textOffsets[~code];
    const end = textOffsets[~code + 1];
    this.whole(2 * (end - start) + 1);
    this.reserve(end - start);
    const { bytes } = this;
    for (let i = start, at = this.length; i < end; i++) bytes[at++] = text[i];
    this.length += end - start;
  }
}

/** A message taken apart. Its arrays are reused for the next one. */
export class DecodedMessage implements CodedText {
  count = 0;
  codes = new Int32Array(0);
  figures = new Float64Array(0);
  text: Uint8Array = new Uint8Array(0);
  /** Texts stay where they are in the message, so only every other entry stands for an id. */
  textOffsets = new Uint32Array(0);
  offsetCount = 0;

  decode(bytes: Uint8Array): void {
    // An id or a figure takes at least a byte.
    if (this.codes.length < bytes.length) {
      this.codes = new Int32Array(2 * bytes.length);
      this.figures = new Float64Array(2 * bytes.length);
      this.textOffsets = new Uint32Array(4 * bytes.length);
    }
    const { codes, figures, textOffsets } = this;
    const figuresPerId = FIGURES_OF_KIND[bytes[0]];
    let [count, text] = [0, 0];
    for (let at = 1, figure = 0, figuresLeft = 0; at < bytes.length;) {
      let byte = bytes[at++];
      let value = byte & 127;
      for (let scale = 128; byte > 127; scale *= 128) value += ((byte = bytes[at++]) & 127) * scale;
      if (figuresLeft-- > 0) {
        figures[figure++] = value;
        continue;
      }
      figuresLeft = figuresPerId;
      codes[count++] = value & 1 ? ~text : value >>> 1;
      if (value & 1) {
        textOffsets[text++] = at;
        textOffsets[text++] = at += value >>> 1;
      }
    }
    this.count = count;
    this.text = bytes;
    this.offsetCount = text;
  }
}

/** Gathers records into messages. Each slot goes to the partition of its number, or by `route`. */
export class Outbox {
  private readonly writers: (MessageWriter | undefined)[] = [];
  private readonly task: Task;
  private readonly kind: Kind;
  private readonly route: (slot: number) => number[];

  constructor(task: Task, kind: Kind, route = (slot: number) => [slot]) {
    this.task = task;
    this.kind = kind;
    this.route = route;
  }

  /** Where to write one whole record. */
  to(slot: number): MessageWriter {
    const writer = (this.writers[slot] ??= new MessageWriter());
    if (writer.length >= MESSAGE_BYTES) this.send(writer, slot);
    if (writer.length === 0) writer.byte(this.kind);
    return writer;
  }

  flush(): void {
    this.writers.forEach((writer, slot) => writer?.length && this.send(writer, slot));
  }

  private send(writer: MessageWriter, slot: number): void {
    const bytes = writer.take();
    for (const partition of this.route(slot)) this.task.send(partition, bytes);
  }
}

/** Sends a small value to partition 0, or to the program when the step is collected. */
export function sendNote(task: Task, note: unknown): void {
  task.send(0, Buffer.concat([Buffer.of(Kind.note), Buffer.from(JSON.stringify(note))]));
}

export const noteOf = <Note>(message: Buffer): Note => JSON.parse(message.toString('utf8', 1));

export function* notesIn<Note>(messages: Iterable<Buffer>): Generator<Note> {
  for (const message of messages) yield noteOf(message);
}
