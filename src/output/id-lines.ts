// Lines that hold only ids, such as triangles and edges, written straight from vertex numbers.
// There can be billions, so no string or object is made for a line.
import { type IdTable, idOf } from '../graph/ids/id-table.js';
import { ByteWriter, type TextStyle, WRITE_BYTES } from './byte-writer.js';
import type { Sink } from './sink.js';

export interface IdLayout {
  readonly header?: string;
  /** The text before each of a line's ids, and after the last. */
  readonly glue: readonly string[];
  /** Digits must be plain in it. */
  readonly style: TextStyle;
}

/** Each page holds whole rows' vertex numbers, end to end. */
export type IdPages = Iterable<Int32Array> | AsyncIterable<Int32Array>;

export function writeId(out: ByteWriter, ids: IdTable, vertex: number, style: TextStyle): void {
  const index = vertex - ids.integers.length;
  if (index < 0) return out.number(ids.integers[vertex]);
  const start = ids.textOffsets[index];
  const count = ids.textOffsets[index + 1] - start;
  out.reserve(count);
  const { bytes, length } = out;
  for (let i = 0; i < count; i++) {
    const code = (bytes[length + i] = ids.text[start + i]);
    if (style.plain[code] === 0) return out.text(style.escape(idOf(ids, vertex)));
  }
  out.length += count;
}

class LineEncoder {
  readonly out = new ByteWriter();
  private readonly glue: Buffer[];
  private readonly style: TextStyle;

  constructor(
    private readonly ids: IdTable,
    layout: IdLayout,
  ) {
    this.glue = layout.glue.map((text) => Buffer.from(text));
    this.style = layout.style;
  }

  /** Encodes the lines from place `at` until there is enough to write, and returns the next place. */
  encode(vertices: Int32Array, at: number): number {
    const { out, ids, glue, style } = this;
    const last = glue.length - 2;
    // Sorted lines mostly differ only in their last id, so the text before it is copied.
    let prefixStart = -1;
    let prefixEnd = -1;
    for (; at < vertices.length && out.length < WRITE_BYTES; at += last + 1) {
      let isRepeat = prefixStart >= 0;
      for (let i = at; isRepeat && i < at + last; i++) {
        isRepeat = vertices[i] === vertices[i - last - 1];
      }
      if (isRepeat) out.repeat(prefixStart, prefixEnd);
      else {
        prefixStart = out.length;
        for (let i = 0; i < last; i++) {
          out.copy(glue[i]);
          writeId(out, ids, vertices[at + i], style);
        }
        out.copy(glue[last]);
        prefixEnd = out.length;
      }
      writeId(out, ids, vertices[at + last], style);
      out.copy(glue[last + 1]);
    }
    return at;
  }
}

export async function printIdLines(
  sink: Sink,
  ids: IdTable,
  pages: IdPages,
  layout: IdLayout,
): Promise<void> {
  const encoder = new LineEncoder(ids, layout);
  const { out } = encoder;
  out.text(layout.header ?? '');
  for await (const page of pages) {
    for (let at = 0; at < page.length;) {
      at = encoder.encode(page, at);
      if (out.length >= WRITE_BYTES || sink.isWatched) await sink.write(out.take());
    }
  }
  if (out.length > 0) await sink.write(out.take());
}
