// Where an id goes depends on the id alone, so every task agrees on it, and so does every retry.
import type { CodedText } from '../../graph/ids/ids.js';

export function mix(value: number): number {
  let bits = Math.imul(value ^ (value >>> 16), 0x7feb352d);
  bits = Math.imul(bits ^ (bits >>> 15), 0x846ca68b);
  return bits ^ (bits >>> 16);
}

/** The hash of an id that is coded as in a RecordChunk. */
export function hashOf({ text, textOffsets }: CodedText, code: number): number {
  if (code >= 0) return mix(code);
  let hash = 1;
  for (let i = textOffsets[~code], end = textOffsets[~code + 1]; i < end; i++) {
    hash = Math.imul(hash ^ text[i], 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  return mix(hash);
}

/** Hashes that agree modulo `count` also agree modulo each of its divisors. */
export const bucketOf = (hash: number, count: number): number => (hash >>> 1) % count;
