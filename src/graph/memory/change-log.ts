// The vertices that have changed since each reader last looked. The kernels write it.
import { LOG_READERS, LogSlot, PAGE_SHIFT, type Reader, type Slot } from '../kernels/layout.js';
import type { Arena } from './arena.js';
import { Region } from './region.js';

export const PAGE_VERTICES = 1 << PAGE_SHIFT;
const PAGE_WORDS = LOG_READERS * (PAGE_VERTICES >> 5);

export const pagesFor = (vertexSlots: number): number => Math.ceil(vertexSlots / PAGE_VERTICES);

function bitsIn(word: number): number {
  const pairs = word - ((word >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

export class ChangeLog {
  private readonly words: Region<Int32Array>;
  private readonly pages: Region<Uint8Array>;
  private readonly found = new Int32Array(PAGE_VERTICES);
  private pageCount = 0;

  constructor(arena: Arena, slot: Slot) {
    this.words = new Region(arena, Int32Array, slot + LogSlot.Words);
    this.pages = new Region(arena, Uint8Array, slot + LogSlot.Pages);
  }

  fit(vertexSlots: number): void {
    this.pageCount = Math.max(this.pageCount, pagesFor(vertexSlots));
    this.words.extend(this.pageCount * PAGE_WORDS);
    this.pages.extend(this.pageCount);
  }

  has(reader: Reader, vertex: number): boolean {
    return (this.words.items[LOG_READERS * (vertex >> 5) + reader] & (1 << vertex)) !== 0;
  }

  /** How many have changed in each page. */
  countByPage(reader: Reader): Int32Array {
    const [words, pages] = [this.words.items, this.pages.items];
    const counts = new Int32Array(this.pageCount);
    for (let page = 0; page < this.pageCount; page++) {
      if ((pages[page] & (1 << reader)) === 0) continue;
      for (let at = reader; at < PAGE_WORDS; at += LOG_READERS)
        counts[page] += bitsIn(words[page * PAGE_WORDS + at]);
    }
    return counts;
  }

  /** Visits the changed vertices in rising order, a page at a time, and forgets them. */
  drain(reader: Reader, visit?: (vertices: Int32Array) => void): void {
    const pages = this.pages.items;
    for (let page = 0; page < this.pageCount; page++) {
      if ((pages[page] & (1 << reader)) === 0) continue;
      pages[page] &= ~(1 << reader);
      const count = this.takePage(reader, page);
      visit?.(this.found.subarray(0, count));
    }
  }

  private takePage(reader: Reader, page: number): number {
    const { found } = this;
    const words = this.words.items;
    let count = 0;
    for (let offset = 0; offset < PAGE_VERTICES; offset += 32) {
      const at = page * PAGE_WORDS + LOG_READERS * (offset >> 5) + reader;
      for (let bits = words[at]; bits !== 0; bits &= bits - 1) {
        found[count++] = (page << PAGE_SHIFT) + offset + 31 - Math.clz32(bits & -bits);
      }
      words[at] = 0;
    }
    return count;
  }
}
