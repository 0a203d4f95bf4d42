// The host's side of the WebAssembly searches. assembly/ documents each export.
import { LimitError } from '../../errors.js';
import { wasmWouldCrowdOut } from '../../graph/memory/address-space.js';
import { type WasmMemory, instantiate, lazyModule } from '../../wasm/module.js';
import { MAX_MEMBERS } from './layout.js';
import base64 from './wasm.generated.js';

type Address =
  | 'BATCH'
  | 'FOUND'
  | 'FREE_MEMORY'
  | 'FUEL'
  | 'MEMBERS'
  | 'PATH'
  | 'SIZE_COUNTS'
  | 'STAGED'
  | 'TERM_KEYS';

interface Exports extends Record<Address | 'BATCH_LENGTH', { value: number }> {
  memory: WasmMemory<ArrayBuffer>;

  attachGraph(places: number, residentPlaces: number, residentEntries: number): void;
  setDensePart(end: number, candidates: number): void;
  focus(root: number): void;
  fillMatrix(): void;
  addExcludedRows(root: number, count: number, rows: number): number;
  countMembers(): number;

  configureCount(minSize: number, maxSize: number, perVertex: number): void;
  beginCount(): void;
  resumeCount(): number;
  tallyIsFull(): number;
  tallyTerms(): number;
  tallyRows(): number;
  clearTally(): void;

  configureMaximal(minSize: number, listing: number): void;
  beginMaximal(excludedRows: number): void;
  resumeMaximal(): number;
  takeFound(): number;

  beginLargest(wanted: number): void;
  resumeLargest(wanted: number): number;
  takeLargest(): number;
}

/** No clique is larger. Sizes are clamped to just past it, to fit the module's integers. */
export const MAX_CLIQUE_SIZE = MAX_MEMBERS + 1;

/** Fuel between two pauses: a millisecond or two. */
const FUEL_PER_TURN = 1 << 20;

const searchModule = lazyModule(base64);

export function tooLarge(): never {
  throw new LimitError(
    'a neighbourhood is too large to search for cliques: it needs over 2 GiB, or more memory ' +
      'than is free. Try fewer threads',
  );
}

function bindSearches(stage: (place: number) => number): Exports {
  try {
    if (wasmWouldCrowdOut()) throw new RangeError('too little would be left');
    return instantiate(searchModule(), { lists: { stage }, machine: { tooLarge } });
  } catch (cause) {
    if (!(cause instanceof RangeError)) throw cause;
    throw new LimitError(
      'out of memory for the clique search, which reserves 10 GiB of address space a thread. ' +
        'Under `ulimit -v`, set NODE_OPTIONS=--disable-wasm-trap-handler or use fewer threads',
      { cause },
    );
  }
}

/** One instance of the module. It runs one search at a time. */
export class Machine {
  /** Making a machine costs far more than a small search, so one is kept for the next. */
  private static idle: Machine | undefined;

  readonly wasm: Exports;
  /** Brings a list that is not resident. */
  stage: ((place: number) => number) | undefined;
  /** Set while a turn runs. One that threw may have left anything behind. */
  private isInTurn = false;
  private view: Int32Array;
  private readonly fuelAt: number;
  private readonly initialLength: number;

  static borrow(): Machine {
    const machine = Machine.idle ?? new Machine();
    Machine.idle = undefined;
    return machine;
  }

  private constructor() {
    this.wasm = bindSearches((place) => this.stage!(place));
    this.view = new Int32Array(this.wasm.memory.buffer);
    this.initialLength = this.view.length;
    this.fuelAt = this.indexOf('FUEL');
  }

  /** Between turns, only the tally holds anything. A machine that has grown is let go. */
  giveBack(): void {
    this.wasm.clearTally();
    this.stage = undefined;
    if (!this.isInTurn && this.ints.length === this.initialLength) Machine.idle = this;
  }

  /** The memory. Any call into the module may grow it, which empties older views. */
  get ints(): Int32Array {
    if (this.view.length === 0) this.view = new Int32Array(this.wasm.memory.buffer);
    return this.view;
  }

  indexOf(address: Address): number {
    return this.wasm[address].value >> 2;
  }

  /** Runs `work` on a full tank. */
  takeTurn(work: () => void): void {
    this.ints[this.fuelAt] = FUEL_PER_TURN;
    this.isInTurn = true;
    work();
    this.isInTurn = false;
  }

  spend(work: number): void {
    this.ints[this.fuelAt] -= Math.min(work, FUEL_PER_TURN);
  }

  pause(): void {
    this.ints[this.fuelAt] = -1;
  }

  get mustPause(): boolean {
    return this.ints[this.fuelAt] < 0;
  }
}
