// Ids that are not small integers, as entries of one array. assembly/text-ids.ts writes them.
import { LimitError } from '../../errors.js';
import { Slot, TextEntry } from '../kernels/layout.js';
import { MAX_ID_TEXT_BYTES } from '../limits.js';
import type { Arena } from '../memory/arena.js';
import { IntTable } from '../memory/int-table.js';
import { Region } from '../memory/region.js';

export class TextIds {
  /** From an id's hash to its entry. */
  readonly table: IntTable;
  private readonly words: Region<Int32Array>;
  private bytes: Uint8Array = new Uint8Array(0);

  constructor(private readonly arena: Arena) {
    this.words = new Region(arena, Int32Array, Slot.TextEntries);
    this.table = new IntTable(arena, Slot.TextTable);
    // Entry 0 is never used, since its complement is the key of a vacant vertex.
    arena.board[Slot.TextWordsUsed] = 1;
  }

  get usedBytes(): number {
    return 4 * this.arena.board[Slot.TextWordsUsed];
  }

  get liveBytes(): number {
    return this.usedBytes - 4 * this.arena.board[Slot.TextWordsReleased];
  }

  /** Makes room in the entries for so many more ids, of so many bytes in all. */
  makeRoomFor(count: number, bytes: number): void {
    const needed = this.usedBytes + bytes + 4 * (TextEntry.Bytes + 1) * count;
    if (needed <= this.bytes.length) return;
    if (needed > MAX_ID_TEXT_BYTES) {
      throw new LimitError(
        'the ids together pass the limit of 4 GiB. Use shorter ids, a --window, or `stream spark`',
      );
    }
    const { buffer, byteOffset, byteLength } = this.words.fit(
      Math.ceil(needed / 4),
      this.usedBytes / 4,
    );
    this.bytes = new Uint8Array(buffer, byteOffset, Math.min(byteLength, MAX_ID_TEXT_BYTES));
  }

  /** Closes the gaps that released entries left, once they are most of the room. */
  tidy(): void {
    if (2 * this.liveBytes >= this.usedBytes) return;
    this.table.reset(this.table.size);
    this.arena.kernels.compactTexts();
  }

  lengthOf(entry: number): number {
    return this.words.items[entry + TextEntry.Length];
  }

  /** Copies the entry's bytes to `target` and returns where they end. */
  copy(entry: number, target: Uint8Array, at: number): number {
    const length = this.lengthOf(entry);
    const start = 4 * (entry + TextEntry.Bytes);
    for (let i = 0; i < length; i++) target[at + i] = this.bytes[start + i];
    return at + length;
  }

  /** Id order: integers too large to be small ones come first, by value. */
  compare(a: number, b: number): number {
    const { bytes } = this;
    const lengthA = this.lengthOf(a);
    const lengthB = this.lengthOf(b);
    const isInteger = this.isInteger(a);
    if (isInteger !== this.isInteger(b)) return isInteger ? -1 : 1;
    if (isInteger && lengthA !== lengthB) return lengthA - lengthB;
    const startA = 4 * (a + TextEntry.Bytes);
    const startB = 4 * (b + TextEntry.Bytes);
    for (let i = 0; i < lengthA && i < lengthB; i++) {
      const difference = bytes[startA + i] - bytes[startB + i];
      if (difference !== 0) return difference;
    }
    return lengthA - lengthB;
  }

  private isInteger(entry: number): boolean {
    const start = 4 * (entry + TextEntry.Bytes);
    const end = start + this.lengthOf(entry);
    if (start === end || this.bytes[start] === 0x30) return false;
    for (let i = start; i < end; i++) {
      if (this.bytes[i] < 0x30 || this.bytes[i] > 0x39) return false;
    }
    return true;
  }
}
