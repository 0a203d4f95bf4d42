// Has Spark read the input and shuffle its records, and checks that all of it was understood.
import { InputError } from '../../errors.js';
import { describeLayout } from '../../input/layout.js';
import type { InputOptions } from '../../input/options.js';
import { wishesOf } from '../../input/wishes.js';
import { type Cluster, type Dataset, step } from '../cluster.js';
import type { Survey } from '../task/clean.js';
import { noteOf } from '../task/messages.js';
import type { ReadParams, SplitNote } from '../task/read.js';
import { type ClusterGraph, Sizing } from './graph.js';
import { type Source, inspect } from './inspect.js';

export interface LoadOptions extends InputOptions {
  taskEdges: number;
  onNotice?(text: string): void;
}

/** A split longer than any file. */
export const WHOLE_FILES = 2 ** 52;

/** Reading is redone if the partitions come out this many times larger than was asked for. */
const TOLERATED_EXCESS = 1.5;

const sum = <T>(items: T[], of: (item: T) => number): number =>
  items.reduce((total, item) => total + of(item), 0);

function read(
  cluster: Cluster,
  { groups }: Source,
  splitBytes: number,
  params: ReadParams,
): Promise<Dataset> {
  const [first] = groups;
  if (first?.layout.format !== 'parquet') {
    const texts = groups.map(({ files, layout }) => ({
      files,
      step: step('readText', { ...params, layout }),
    }));
    return cluster.readText(texts, splitBytes, params.partitions);
  }
  const { source, target } = first.layout.columns!;
  const paths = first.files.map(({ path }) => path);
  return cluster.readParquet(
    paths,
    [source, target],
    step('readParquet', { ...params, layout: first.layout }),
    params.partitions,
  );
}

function inFileOrder(splits: SplitNote[]): SplitNote[] {
  const byFile = ({ file: a = '' }: SplitNote, { file: b = '' }: SplitNote): number =>
    Number(a > b) - Number(a < b);
  return splits.toSorted((a, b) => byFile(a, b) || a.offset - b.offset);
}

function reportBadInput(input: string, splits: SplitNote[], options: LoadOptions): void {
  const damaged = splits.find(({ damagedId }) => damagedId !== undefined);
  if (damaged) {
    const cause = `the id ${damaged.damagedId} is not UTF-8, the only encoding that Spark reads; convert the file first`;
    throw new InputError(damaged.file ?? input, undefined, cause);
  }
  const at = splits.findIndex(({ firstBad }) => firstBad);
  if (at < 0) return;
  const { file, firstBad } = splits[at];
  const before = sum(splits.slice(0, at), (split) => (split.file === file ? split.lines : 0));
  const line = firstBad!.line && before + firstBad!.line;
  const errorFor = (cause: string): InputError => new InputError(file ?? input, line, cause);
  if (options.onError !== 'skip') {
    throw errorFor(`${firstBad!.cause} (to pass over bad lines, give --on-error skip)`);
  }
  const count = sum(splits, ({ badLines }) => badLines);
  options.onNotice?.(
    `bad lines skipped: ${count}. The first is ${errorFor(firstBad!.cause).message}`,
  );
}

export async function loadGraph(
  cluster: Cluster,
  input: string,
  options: LoadOptions,
): Promise<ClusterGraph> {
  const source = await inspect(cluster, input, wishesOf(options));
  for (const { layout, files } of source.groups) {
    const others = files.length > 1 ? ` and ${files.length - 1} more` : '';
    options.onNotice?.(`${files[0].path}${others}: ${describeLayout(layout)}`);
  }
  for (const [doubt, path] of source.doubts) options.onNotice?.(`${path}: warning: ${doubt}`);
  const sizing = new Sizing((await cluster.describe()).cores, options.taskEdges);
  const bytes = sum(source.groups, ({ files }) => sum(files, (file) => file.bytes));
  let partitions = sizing.tasksFor(source.records);
  let splitBytes = Math.max(Math.ceil(bytes / partitions), source.longestHead + 1);

  for (;;) {
    const params = { partitions, skipsBadLines: options.onError === 'skip' };
    const records = await read(cluster, source, splitBytes, params);
    const [note] = await cluster.collect([records], step('survey'), [0]);
    const { edges, maxDegree, sample, splits: unordered } = noteOf<Survey>(note);
    const splits = inFileOrder(unordered);
    if (
      splitBytes < WHOLE_FILES &&
      splits.some((split, i) => split.isCutShort && splits[i + 1]?.file === split.file)
    ) {
      options.onNotice?.('a quoted cell spans two splits, so each file is read again in one piece');
      splitBytes = WHOLE_FILES;
      continue;
    }
    const count = sum(splits, (split) => split.records);
    if (count > TOLERATED_EXCESS * partitions * sizing.taskEdges) {
      partitions = sizing.tasksFor(count);
      continue;
    }
    reportBadInput(input, splits, options);
    return {
      cluster,
      sizing,
      records,
      partitions,
      edges: edges * partitions,
      maxDegree: maxDegree * partitions,
      sample,
    };
  }
}
