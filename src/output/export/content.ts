// What the exports are made of.
import { type ResponsibleOptions, responsibleCounts } from '../../analysis/triangles.js';
import { coreNumbers } from '../../analysis/vertices.js';
import { localClustering } from '../../graph/report.js';
import type { Snapshot, Topology } from '../../graph/snapshot.js';
import type { RunOptions } from '../../parallel/tasks.js';
import { ByteWriter, type TextStyle, WRITE_BYTES } from '../byte-writer.js';
import { csvQuoted } from '../formats.js';
import { type IdLayout, writeId } from '../id-lines.js';
import type { Sink } from '../sink.js';

export interface ExportOptions extends ResponsibleOptions {
  out: string;
  /** Inputs that must never be overwritten. */
  protect?: readonly string[];
  /** Adds the triangles themselves, where the format has a place for them. */
  triangles?: boolean;
}

export interface Figure {
  readonly name: string;
  /** As GraphML and Neo4j both spell it. */
  readonly type: 'int' | 'long' | 'double';
  of(vertex: number): number;
}

const PAGE_EDGES = 1 << 13;

/** RFC 4180 quotes around all but digits. Nothing is added to disarm formulas: ids must read back. */
export const QUOTED_TEXT: TextStyle = {
  plain: new Uint8Array(256).fill(1, 0x30, 0x3a),
  escape: csvQuoted,
};

/** The figures that go out with each vertex. */
export async function figuresOf(snapshot: Snapshot, options: ExportOptions): Promise<Figure[]> {
  const { offsets, triangles } = snapshot;
  const degree = (v: number): number => offsets[v + 1] - offsets[v];
  const core = coreNumbers(snapshot);
  const responsible = await responsibleCounts(snapshot, undefined, options);
  return [
    { name: 'degree', type: 'int', of: degree },
    { name: 'triangles', type: 'long', of: (v) => triangles[v] },
    { name: 'clustering', type: 'double', of: (v) => localClustering(degree(v), triangles[v]) },
    { name: 'core', type: 'int', of: (v) => core[v] },
    { name: 'responsible', type: 'long', of: (v) => responsible[v] },
  ];
}

/** Pages of each edge's two ends, lower first, in sorted order. A page is reused for the next. */
export function* edgePages(
  { vertexCount, offsets, neighbors }: Topology,
  { signal, onProgress, loopIsolated }: RunOptions & { loopIsolated?: boolean },
): Generator<Int32Array> {
  const page = new Int32Array(2 * PAGE_EDGES);
  let length = 0;
  for (let u = 0; u < vertexCount; u++) {
    const isLoop = loopIsolated && offsets[u] === offsets[u + 1];
    for (let at = offsets[u], end = isLoop ? at + 1 : offsets[u + 1]; at < end; at++) {
      const v = isLoop ? u : neighbors[at];
      if (v < u) continue;
      page[length++] = u;
      page[length++] = v;
      if (length < page.length) continue;
      yield page;
      length = 0;
      signal?.throwIfAborted();
      onProgress?.(at, offsets[vertexCount]);
    }
  }
  yield page.subarray(0, length);
}

/** One line a vertex: its id and then its figures, with `glue` before each and after the last. */
export async function printVertexLines(
  sink: Sink,
  { ids, vertexCount }: Snapshot,
  figures: readonly Figure[],
  { header = '', glue, style }: IdLayout,
  { signal, onProgress }: RunOptions,
): Promise<void> {
  const out = new ByteWriter();
  const parts = glue.map((text) => Buffer.from(text));
  out.text(header);
  for (let v = 0; v < vertexCount; v++) {
    out.copy(parts[0]);
    writeId(out, ids, v, style);
    for (let i = 0; i < figures.length; i++) {
      out.copy(parts[i + 1]);
      out.number(figures[i].of(v));
    }
    out.copy(parts[figures.length + 1]);
    if (out.length < WRITE_BYTES) continue;
    await sink.write(out.take());
    signal?.throwIfAborted();
    onProgress?.(v, vertexCount);
  }
  await sink.write(out.take());
}
