// Ids in id order: plain non-negative integers by value, then the rest by UTF-8 bytes.
import { UnknownVertexError } from '../../errors.js';
import { MAX_SMALL_INTEGER } from '../limits.js';

/** Vertex v's id, as plain shareable arrays. Vertices are numbered in id order. */
export interface IdTable {
  /** The ids of the first `integers.length` vertices: the small integers, ascending. */
  readonly integers: Int32Array;
  /** The other ids' UTF-8 bytes, end to end. */
  readonly text: Uint8Array;
  /** Where each of those starts in `text`, and where the last one ends. */
  readonly textOffsets: Uint32Array;
}

const PLAIN_INTEGER = /^(?:0|[1-9][0-9]*)$/;

/** The value of an id that is a small plain integer, or -1. */
export function smallIntegerOf(id: string): number {
  if (id.length > 10 || !PLAIN_INTEGER.test(id)) return -1;
  const value = Number(id);
  return value <= MAX_SMALL_INTEGER ? value : -1;
}

export function decodeId(bytes: Uint8Array, start: number, end: number): string {
  return Buffer.from(bytes.buffer, bytes.byteOffset + start, end - start).toString();
}

export function idOf(ids: IdTable, vertex: number): string {
  const index = vertex - ids.integers.length;
  if (index < 0) return String(ids.integers[vertex]);
  return decodeId(ids.text, ids.textOffsets[index], ids.textOffsets[index + 1]);
}

export function compareIds(a: string, b: string): number {
  const isInteger = PLAIN_INTEGER.test(a);
  if (isInteger !== PLAIN_INTEGER.test(b)) return isInteger ? -1 : 1;
  if (isInteger && a.length !== b.length) return a.length - b.length;
  return Buffer.compare(Buffer.from(a), Buffer.from(b));
}

/** The vertex with this id, or -1. */
export function findVertex(ids: IdTable, id: string): number {
  let low = 0;
  let high = ids.integers.length + ids.textOffsets.length - 1;
  while (low < high) {
    const middle = (low + high) >>> 1;
    const order = compareIds(idOf(ids, middle), id);
    if (order === 0) return middle;
    if (order < 0) low = middle + 1;
    else high = middle;
  }
  return -1;
}

export function requireVertex(ids: IdTable, id: string): number {
  const vertex = findVertex(ids, id);
  if (vertex < 0) throw new UnknownVertexError(id);
  return vertex;
}
