// What a checkpoint's entries pass through, between the kernels and the file.
import { Slot } from '../kernels/layout.js';
import type { Arena } from './arena.js';
import { Region } from './region.js';

export class Staging {
  readonly written: Region<Uint8Array>;
  /** Vertices, or pairs of them. */
  readonly listed: Region<Int32Array>;
  readonly times: Region<Float64Array>;

  constructor(arena: Arena) {
    this.written = new Region(arena, Uint8Array, Slot.Written);
    this.listed = new Region(arena, Int32Array, Slot.Listed);
    this.times = new Region(arena, Float64Array, Slot.ListedTimes);
  }
}
