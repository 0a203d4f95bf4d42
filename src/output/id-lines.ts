// Lines of ids and then perhaps figures, such as triangles and links, written straight from numbers.
// There can be billions, so no string or object is made for a line.
import type { NumberPage } from '../analysis/pages.js';
import { type IdTable, idOf } from '../graph/ids/id-table.js';
import { ByteWriter, type TextStyle, WRITE_BYTES } from './byte-writer.js';
import type { Sink } from './sink.js';

export interface IdLayout {
  readonly header?: string;
  /** The text before each of a line's cells, and after the last. */
  readonly glue: readonly string[];
  /** How many of the last cells are figures. */
  readonly figureCount?: number;
  /** Digits must be plain in it. */
  readonly style: TextStyle;
}

/** Where there are no figures, the vertices will do. */
type IdPage = NumberPage | Int32Array;
export type IdPages = Iterable<IdPage> | AsyncIterable<IdPage>;

const NO_FIGURES = new Float64Array(0);

export const partsOf = (page: IdPage): NumberPage =>
  page instanceof Int32Array ? { vertices: page, figures: NO_FIGURES } : page;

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

/** About as many as one write takes. */
const PRELOADED_IDS = 8192;

class LineEncoder {
  readonly out = new ByteWriter();
  private readonly glue: Buffer[];
  private readonly style: TextStyle;
  private readonly figureCount: number;
  /** Keeps loads alive whose only purpose is to fill the cache. */
  protected preloaded = 0;

  constructor(
    private readonly ids: IdTable,
    layout: IdLayout,
  ) {
    this.glue = layout.glue.map((text) => Buffer.from(text));
    this.style = layout.style;
    this.figureCount = layout.figureCount ?? 0;
  }

  /** Encodes the lines from place `at` until there is enough to write, and returns the next place. */
  encode({ vertices, figures }: NumberPage, at: number): number {
    const { out, ids, glue, style, figureCount } = this;
    const last = glue.length - figureCount - 2;
    this.preload(vertices.subarray(at, at + PRELOADED_IDS));
    // Sorted lines mostly differ only in their last id, so the text before and after it is copied.
    let [headStart, headEnd, tailStart, tailEnd] = [-1, -1, -1, -1];
    let figure = (at / (last + 1)) * figureCount;
    for (; at < vertices.length && out.length < WRITE_BYTES; at += last + 1) {
      let isRepeat = headStart >= 0;
      for (let i = at; isRepeat && i < at + last; i++) {
        isRepeat = vertices[i] === vertices[i - last - 1];
      }
      if (isRepeat) out.repeat(headStart, headEnd);
      else {
        headStart = out.length;
        for (let i = 0; i < last; i++) {
          out.copy(glue[i]);
          writeId(out, ids, vertices[at + i], style);
        }
        out.copy(glue[last]);
        headEnd = out.length;
      }
      writeId(out, ids, vertices[at + last], style);

      isRepeat = tailStart >= 0;
      for (let i = figure; isRepeat && i < figure + figureCount; i++) {
        isRepeat = figures[i] === figures[i - figureCount];
      }
      if (isRepeat) out.repeat(tailStart, tailEnd);
      else {
        tailStart = out.length;
        this.writeTail(figures, figure);
        tailEnd = out.length;
      }
      figure += figureCount;
    }
    return at;
  }

  /** In a loop this tight, the cache misses overlap. */
  private preload(vertices: Int32Array): void {
    const { integers } = this.ids;
    let loaded = 0;
    for (let i = 0; i < vertices.length; i++)
      if (vertices[i] < integers.length) loaded |= integers[vertices[i]];
    this.preloaded = loaded;
  }

  private writeTail(figures: Float64Array, first: number): void {
    const { out, glue, figureCount } = this;
    const firstGlue = glue.length - figureCount - 1;
    for (let i = 0; i < figureCount; i++) {
      out.copy(glue[firstGlue + i]);
      out.number(figures[first + i]);
    }
    out.copy(glue[firstGlue + figureCount]);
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
    const parts = partsOf(page);
    for (let at = 0; at < parts.vertices.length;) {
      at = encoder.encode(parts, at);
      if (out.length >= WRITE_BYTES || sink.isWatched) await sink.write(out.take());
    }
  }
  if (out.length > 0) await sink.write(out.take());
}
