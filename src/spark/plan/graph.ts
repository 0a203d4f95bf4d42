// A graph on the cluster, and the ways to cut it into tasks.
import { LimitError } from '../../errors.js';
import { type Cluster, type Dataset, step } from '../cluster.js';
import type { Step } from '../task/steps.js';
import { largestSubproblem, subproblemCount } from '../task/coloring.js';
import type { Output } from '../task/results.js';

/** Below this many edges, a task costs more to start than to run. */
const WORTHWHILE_EDGES = 200_000;

/** Spark's driver tracks every task of a stage, and gives out at about this many. */
const MAX_TASKS = 1_000_000;

export function checkTasks(tasks: number, otherWayOut = ''): number {
  if (tasks <= MAX_TASKS) return tasks;
  throw new LimitError(
    `one step would take more than ${MAX_TASKS} tasks. Raise --task-edges${otherWayOut}`,
  );
}

/** What is left of a plan once all but its last step are set up. */
export interface Result {
  columns: readonly string[];
  from: Dataset;
  lastStep(output: Output): Step;
}

export class Sizing {
  readonly cores: number;
  /** The most edges that a task should hold. */
  readonly taskEdges: number;

  constructor(cores: number, taskEdges: number) {
    this.cores = cores;
    this.taskEdges = taskEdges;
  }

  /** Enough tasks for each to fit, and for every core to have one if that pays. */
  tasksFor(edges: number): number {
    const forCores = Math.min(this.cores, Math.floor(edges / WORTHWHILE_EDGES));
    return checkTasks(Math.max(1, forCores, Math.ceil(edges / this.taskEdges)));
  }

  /** As few as will do, since each colour is one more copy of the graph in the shuffle. */
  colorsFor(edges: number, maxDegree: number): number {
    const isEnough = (colors: number): boolean =>
      largestSubproblem(colors, edges, maxDegree) <= this.taskEdges &&
      subproblemCount(colors) >= this.tasksFor(edges);
    let colors = 1;
    while (!isEnough(colors)) checkTasks(subproblemCount(++colors));
    return colors;
  }
}

export interface ClusterGraph {
  cluster: Cluster;
  sizing: Sizing;
  /** The input's records, by the hash of their edge. */
  records: Dataset;
  partitions: number;
  /** Estimates: one partition's figures times the partitions. */
  edges: number;
  maxDegree: number;
  /** Ids at even steps through the edges' ends, in id order. */
  sample: string[];
}

/** The first ids of ranges 1, 2 and so on, for about `wanted` ranges of equal load. */
export function cutsOf({ sample }: ClusterGraph, wanted: number): string[] {
  const ranges = Math.min(wanted, sample.length);
  return Array.from(
    { length: ranges },
    (_, i) => sample[Math.floor((i * sample.length) / ranges)],
  ).slice(1);
}

/** The records, and beside each partition the degrees of its vertices. */
export async function withDegrees({
  cluster,
  records,
  partitions,
}: ClusterGraph): Promise<Dataset[]> {
  const asked = await cluster.shuffle(
    [records],
    step('askDegrees', { homes: partitions }),
    partitions,
  );
  return [records, await cluster.shuffle([asked], step('answerDegrees'), partitions)];
}

export async function colorSubproblems(
  graph: ClusterGraph,
  options: { withDegrees: boolean },
): Promise<{ colors: number; subproblems: Dataset }> {
  const colors = graph.sizing.colorsFor(graph.edges, graph.maxDegree);
  const inputs = options.withDegrees ? await withDegrees(graph) : [graph.records];
  const color = step('color', { colors, ...options });
  return {
    colors,
    subproblems: await graph.cluster.shuffle(inputs, color, subproblemCount(colors)),
  };
}
