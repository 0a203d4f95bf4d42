// What a plan asks of Spark. driver.py or storage.py has a method for each call, and the tests have
// a stand-in that runs the steps in one process.
import type { Fetch, Share } from './files/share.js';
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

/** A file or a folder on one of Hadoop's file systems. */
export interface Entry {
  name: string;
  isFolder: boolean;
  size: number;
  /** Milliseconds since the epoch. */
  modified: number;
}

export interface StepFigures {
  tasks: number;
  sentBytes: number;
  mostEdges: number;
  mostMemoryBytes: number;
}

export interface Cluster {
  describe(): Promise<{ cores: number; steps: Partial<Record<StepName, StepFigures>> }>;
  /** Returns once the executors that are starting have registered, so that their cores count. */
  awaitExecutors(): Promise<void>;
  /** The URI of the folder that a relative path starts from. */
  workingFolder(): Promise<string>;
  /** A new local folder, which Spark removes when the application ends. */
  temporaryFolder(): Promise<string>;
  entry(uri: string): Promise<Entry | null>;
  /** All that is in each folder, in no order. */
  children(uris: string[]): Promise<Entry[][]>;
  fetch(fetches: (Fetch & { into: string })[]): Promise<void>;
  /**
   * Runs the step once for each list of shares, and shuffles what it sends. Its messages are that
   * list as JSON, and then for each share with a `fetch` the path of the copy.
   */
  read(tasks: Share[][], step: Step, partitions: number): Promise<Dataset>;
  /** Runs the step on each partition of the inputs, and shuffles what it sends. */
  shuffle(inputs: Dataset[], step: Step, partitions: number): Promise<Dataset>;
  /** Runs the step on each partition, or on some, and brings back what it sends, in their order. */
  collect(inputs: Dataset[], step: Step, only?: number[]): Promise<Buffer[]>;
  /** Runs the step on each partition, and writes what it sends to a part file. Returns how many. */
  save(inputs: Dataset[], step: Step, uri: string): Promise<number>;
  remove(uri: string): Promise<void>;
}
