// The host's side of the WebAssembly searches. assembly/ documents each export.
import { LimitError } from '../../errors.js';
import base64 from './wasm.generated.js';

type Address = 'CANDIDATES' | 'FOUND' | 'FUEL' | 'MATRIX' | 'PATH' | 'SIZE_COUNTS' | 'TERM_KEYS';

interface Exports extends Record<Address, { value: number }> {
  memory: { buffer: ArrayBuffer };
  reserve(end: number): void;
  shapeMatrix(members: number, rowBytes: number): void;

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

// TypeScript declares WebAssembly only for browsers.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: Exports };
};

/** No clique is larger. Sizes are clamped to just past it, to fit the module's integers. */
export const MAX_CLIQUE_SIZE = 2 ** 16;

/** Fuel between two pauses: a millisecond or two. */
const FUEL_PER_TURN = 1 << 20;

let compiled: object | undefined;

function outOfMemory(): never {
  throw new LimitError(
    'a neighbourhood is too large to search for cliques: it needs over 2 GiB, or more memory ' +
      'than is free. Try fewer threads',
  );
}

/** One instance of the module. It runs one search at a time. */
export class Machine {
  /** Making a machine costs far more than a small search, so one is kept for the next. */
  private static idle: Machine | undefined;

  readonly wasm: Exports;
  private view: Int32Array;
  private isSpoiled = false;
  private readonly fuelAt: number;
  private readonly initialLength: number;

  static borrow(): Machine {
    const machine = Machine.idle ?? new Machine();
    Machine.idle = undefined;
    return machine;
  }

  private constructor() {
    compiled ??= new WebAssembly.Module(Buffer.from(base64, 'base64'));
    this.wasm = new WebAssembly.Instance(compiled, {
      machine: {
        outOfMemory: () => {
          this.isSpoiled = true;
          outOfMemory();
        },
      },
    }).exports;
    this.view = new Int32Array(this.wasm.memory.buffer);
    this.initialLength = this.view.length;
    this.fuelAt = this.indexOf('FUEL');
  }

  /** Between turns, only the tally holds anything. One that has grown or failed is let go. */
  giveBack(): void {
    this.wasm.clearTally();
    if (!this.isSpoiled && this.ints.length === this.initialLength) Machine.idle = this;
  }

  /** The memory. Any call into the module may grow it, which empties older views. */
  get ints(): Int32Array {
    if (this.view.length === 0) this.view = new Int32Array(this.wasm.memory.buffer);
    return this.view;
  }

  indexOf(address: Address): number {
    return this.wasm[address].value >> 2;
  }

  refuel(): void {
    this.ints[this.fuelAt] = FUEL_PER_TURN;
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
