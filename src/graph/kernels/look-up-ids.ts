import type { IntegerIndex } from '../integer-index.js';
import { BLOCK, keep } from '../prefetch.js';
import { type TextIds, TextProbes, viewOf } from '../text-ids.js';

/** The text that negative codes refer to: `~k` is `text[textOffsets[k] .. textOffsets[k + 1])`. */
export interface CodedText {
  readonly text: Uint8Array;
  readonly textOffsets: Uint32Array;
}

export interface IdIndexes {
  readonly integers: IntegerIndex;
  readonly texts: TextIds;
}

export const IDS_PER_CHUNK = 4096;

/** `lookUpCodes` for the compiled kernel. A table is its slots and its shift. */
export interface LookupJob extends CodedText {
  readonly direct: Int32Array;
  readonly bound: number;
  readonly sparse: readonly [Int32Array, number];
  readonly table: readonly [Int32Array, number];
  readonly entries: Int32Array;
  readonly seed: number;
  /** No text, and nothing in the sparse table. */
  readonly isAllDirect: boolean;
  readonly codes: Int32Array;
}

const probes = new TextProbes();
const blockProbes = new Int32Array(BLOCK);
const blockHashes = new Int32Array(BLOCK);

/**
 * Replaces each code, a small integer or `~k`, by its vertex. A new id becomes -1, and so may one
 * whose hash another shares.
 */
export function lookUpCodes(indexes: IdIndexes, source: CodedText, codes: Int32Array): void {
  const { integers, texts } = indexes;
  const text = viewOf(source.text);
  for (let start = 0; start < codes.length; start += BLOCK) {
    const block = codes.subarray(start, start + BLOCK);
    loadIds(indexes, text, source.textOffsets, block);
    for (let i = 0; i < block.length; i++) {
      const code = block[i];
      block[i] =
        code >= 0 ? integers.get(code) : texts.find(probes, blockProbes[i], blockHashes[i]);
    }
  }
}

function loadIds(
  { integers, texts }: IdIndexes,
  text: DataView,
  offsets: Uint32Array,
  codes: Int32Array,
): void {
  probes.clear();
  for (let i = 0; i < codes.length; i++) {
    if (codes[i] >= 0) continue;
    blockProbes[i] = probes.add(text, offsets[~codes[i]], offsets[~codes[i] + 1]);
    blockHashes[i] = probes.hash(blockProbes[i]);
  }
  let loaded = 0;
  for (let i = 0; i < codes.length; i++) {
    loaded ^= codes[i] >= 0 ? integers.touch(codes[i]) : texts.table.touch(blockHashes[i]);
  }
  for (let i = 0; i < codes.length; i++) {
    if (codes[i] < 0) loaded ^= texts.touchEntry(blockHashes[i]);
  }
  keep(loaded);
}
