// The kernels as TypeScript sees them. assembly/ documents each, and layout.ts their arguments.
import { type WasmMemory, type WasmModule, instantiate } from '../../wasm/module.js';
import type { ReadEnd } from './layout.js';

/** A job is one of these over numbered chunks, which may run in any order and on any thread. */
export const JOBS = [
  'lookUpIds',
  'slideShard',
  'orientEdges',
  'countDigits',
  'scatterPairs',
  'changeOtherEnds',
  'changeAnchors',
  'restoreFirstEnds',
  'restoreSecondEnds',
  'tidyLists',
  'reserveLists',
  'tallyTriangles',
  'settleCounts',
  'sumCounts',
  'writeCounts',
  'copyLists',
  'rankEnds',
  'pileEnds',
  'sortPiles',
  'rehearse',
  'takeBack',
] as const;

export type Job = (typeof JOBS)[number];

export type JobKernels<Name extends string> = Record<Name, (chunk: number) => void> & {
  becomeThread(thread: number): void;
};

/** A result that is a truth is 0 or 1. */
export interface Kernels extends JobKernels<Job> {
  claimForArray(lines: number, takesSpare: number): number;
  giveBack(firstLine: number, lines: number): void;
  refillTable(table: number): void;

  findInteger(id: number): number;
  findProbe(length: number): number;
  internMissing(): number;
  indexIntegers(): void;
  compactTexts(): void;

  netChanges(): number;
  keepChanged(): number;
  reverseRun(): void;
  reserve(vertex: number, length: number): number;

  dealRecords(): number;
  countHolds(shard: number): void;
  releaseUnheld(): void;

  writeIds(vertices: number, count: number, previous: number): number;
  writeEdges(pairs: number, count: number, previous: number, removes: number): number;
  writeRecords(pairs: number, count: number, previous: number, times: number): number;

  beginReading(length: number): void;
  readingEnd(): ReadEnd;
  nextFlag(): number;
  readIds(): void;
  readCounts(): void;
  readEdges(pairs: number, room: number): number;
  readRecords(pairs: number, times: number, horizon: number): number;
}

/** An array of the arena, as an argument. */
export const wordAt = ({ byteOffset }: ArrayBufferView): number => byteOffset / 4;

export interface Crew<Name extends string = Job> {
  readonly threads: number;
  /** Returns when every chunk is done. The calling thread does `meanwhile` before it joins in. */
  run(job: Name, chunks: number, meanwhile?: () => void): void;
}

export function bindKernels<Bound extends JobKernels<never>>(
  module: WasmModule,
  memory: WasmMemory,
  thread: number,
): Bound {
  const kernels = instantiate<Bound>(module, { env: { memory } });
  kernels.becomeThread(thread);
  return kernels;
}
