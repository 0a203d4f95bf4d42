// What a plan asks of Spark. driver.py has a method for each call, and the tests have a stand-in
// that runs the steps in one process.
import type { Step, StepName, steps } from './task/steps.js';

type Steps = typeof steps;

export function step<Name extends StepName>(
  name: Name,
  ...[params]: Parameters<Steps[Name]> extends [unknown, ...infer Rest] ? Rest : never
): Step {
  return { name, params };
}

/** Shuffled messages. Nothing runs until a dataset is collected or saved, and nothing runs twice. */
export type Dataset = number;

export interface InputFile {
  path: string;
  bytes: number;
}

/** The first bytes of a file, decompressed. */
export interface Head {
  bytes: Buffer;
  isCompressed: boolean;
}

export interface StepFigures {
  tasks: number;
  sentBytes: number;
  mostEdges: number;
  mostMemoryBytes: number;
}

export interface Cluster {
  describe(): Promise<{ cores: number; steps: Partial<Record<StepName, StepFigures>> }>;
  exists(path: string): Promise<boolean>;
  /** The files at a path: one file, a folder's less its hidden ones, or a glob's. */
  files(path: string): Promise<InputFile[]>;
  heads(paths: string[], length: number): Promise<Head[]>;
  /** The columns of Parquet files. */
  columns(paths: string[]): Promise<{ name: string; type: string }[]>;
  /** Runs a group's step on each split of its files, as lines of the form `(offset,line)`. */
  readText(
    groups: { files: InputFile[]; step: Step }[],
    splitBytes: number,
    partitions: number,
  ): Promise<Dataset>;
  /** The same with lines of the form `[[source,target,file]]`, the file only if an id is missing. */
  readParquet(paths: string[], ends: number[], step: Step, partitions: number): Promise<Dataset>;
  /** Runs the step on each partition of the inputs, and shuffles what it sends. */
  shuffle(inputs: Dataset[], step: Step, partitions: number): Promise<Dataset>;
  /** Runs the step on each partition, or on some, and brings back what it sends, in their order. */
  collect(inputs: Dataset[], step: Step, only?: number[]): Promise<Buffer[]>;
  /** Runs the step on each partition, and writes what it sends to a part file. */
  save(inputs: Dataset[], step: Step, path: string): Promise<void>;
}
