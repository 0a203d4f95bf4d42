// The ids that one task meets. No task knows them all, so there is no global numbering: ids travel
// as they are, and each task numbers its own in order of first sight.
import { Arena } from '../../graph/memory/arena.js';
import { smallIntegerOf } from '../../graph/ids/id-table.js';
import { type CodedText, Ids } from '../../graph/ids/ids.js';
import { Slot } from '../../graph/kernels/layout.js';
import { Region } from '../../graph/memory/region.js';
import { grown } from '../../graph/memory/shared-memory.js';
import { bucketOf, hashOf } from './hashing.js';
import { DecodedMessage, type Kind, type MessageWriter, Outbox, type Task } from './messages.js';

export class VerticesSeen {
  readonly arena = new Arena();
  readonly ids = new Ids(this.arena);
  private readonly message = new DecodedMessage();
  private readonly vertices = new Region(this.arena, Int32Array, Slot.Edges);
  private readonly oneText = { text: new Uint8Array(0), textOffsets: new Uint32Array(2) };

  get count(): number {
    return this.ids.slots;
  }

  /** The message's vertices and their figures, good until the next call. */
  read(bytes: Uint8Array): { vertices: Int32Array; figures: Float64Array } {
    const { message } = this;
    message.decode(bytes);
    const { text, codes, count, figures } = message;
    const textOffsets = message.textOffsets.subarray(0, message.offsetCount);
    return { vertices: this.verticesOf(codes.subarray(0, count), { text, textOffsets }), figures };
  }

  add(id: string): number {
    const text = Buffer.from(id);
    const source = { text, textOffsets: Uint32Array.of(0, text.length) };
    return this.verticesOf(Int32Array.of(Math.max(smallIntegerOf(id), ~0)), source)[0];
  }

  write(writer: MessageWriter, vertex: number): void {
    const key = this.ids.keys[vertex];
    if (key >= 0) writer.whole(2 * key);
    else writer.id(this.textOf(key), ~0);
  }

  /** Each vertex's bucket among `count`. */
  buckets(count: number): Int32Array {
    return this.ids.keys.slice(0, this.count).map((key) => {
      const hash = key >= 0 ? hashOf(this.oneText, key) : hashOf(this.textOf(key), ~0);
      return bucketOf(hash, count);
    });
  }

  /** All the vertices, in id order. */
  sorted(): Int32Array {
    const { ids } = this;
    const keys = ids.keys.subarray(0, this.count);
    const order = new Int32Array(keys.length);
    // Sorting bare numbers needs no comparator, which makes it several times faster.
    const integers = keys.filter((key) => key >= 0).sort();
    order.set(this.verticesOf(integers, { ...this.oneText }));
    let place = integers.length;
    keys.forEach((key, vertex) => key < 0 && (order[place++] = vertex));
    order.subarray(integers.length).sort((u, v) => ids.compare(u, v));
    return order;
  }

  /** Good until the next call. */
  private verticesOf(codes: Int32Array, source: CodedText): Int32Array {
    const vertices = this.vertices.fit(codes.length, 0).subarray(0, codes.length);
    vertices.set(codes);
    this.ids.intern(source, vertices);
    return vertices;
  }

  private textOf(key: number): CodedText {
    const { oneText } = this;
    oneText.text = grown(oneText.text, this.ids.texts.lengthOf(~key));
    oneText.textOffsets[1] = this.ids.texts.copy(~key, oneText.text, 0);
    return oneText;
  }
}

/** Sends figures to ranges of ids, so that the parts of a result are in id order. */
export class RangeOutbox extends Outbox {
  private readonly seen: VerticesSeen;
  private readonly cuts: number[];

  /** `cuts` are the first ids of ranges 1, 2 and so on. They become vertices of `seen`. */
  constructor(task: Task, kind: Kind, seen: VerticesSeen, cuts: string[]) {
    super(task, kind);
    this.seen = seen;
    this.cuts = cuts.map((id) => seen.add(id));
  }

  /** Starts a record with the vertex's id. The caller writes the figures. */
  about(vertex: number): MessageWriter {
    const { seen, cuts } = this;
    let low = 0;
    for (let high = cuts.length; low < high;) {
      const middle = (low + high) >>> 1;
      if (seen.ids.compare(vertex, cuts[middle]) < 0) high = middle;
      else low = middle + 1;
    }
    const writer = this.to(low);
    seen.write(writer, vertex);
    return writer;
  }
}
