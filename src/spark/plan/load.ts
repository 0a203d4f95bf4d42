// Has Spark read the input and shuffle its records, and checks that all of it was understood.
import { InputError } from '../../errors.js';
import { ReadContext } from '../../input/context.js';
import { warnOfEntries } from '../../input/formats/text.js';
import type { InputOptions } from '../../input/options.js';
import { wishesOf } from '../../input/wishes.js';
import { type Cluster, step } from '../cluster.js';
import type { Share } from '../files/share.js';
import { watch } from '../files/watchdog.js';
import type { Survey } from '../task/clean.js';
import { noteOf } from '../task/messages.js';
import type { Fault, ShareNote } from '../task/read.js';
import { type ClusterGraph, Sizing } from './graph.js';
import { inspect } from './inspect.js';
import { sharesOf } from './shares.js';

export interface LoadOptions extends InputOptions {
  taskEdges: number;
  onNotice?(text: string): void;
}

type Outcome = Share & ShareNote;

/** Reading is redone if the partitions come out this many times larger than was asked for. */
const TOLERATED_EXCESS = 1.5;

const sum = <T>(items: T[], of: (item: T) => number): number =>
  items.reduce((total, item) => total + of(item), 0);

/** In reading order, up to the first failure: a task reads no further than that. */
function outcomesOf(shares: Share[], notes: ShareNote[]): Outcome[] {
  const byNumber = new Map(notes.map((note) => [note.number, note]));
  const outcomes: Outcome[] = [];
  for (const share of shares) {
    const note = byNumber.get(share.number);
    if (!note) throw new InputError(share.name, undefined, 'no task has said that it read this');
    outcomes.push({ ...share, ...note });
    if (note.failure) break;
  }
  return outcomes;
}

/** Says what the local reader would have said, and throws where it would have stopped. */
function report(outcomes: Outcome[], context: ReadContext): void {
  let firstSkipped: InputError | undefined;
  let [lines, records] = [0, 0];
  for (const [i, outcome] of outcomes.entries()) {
    const { name, layout, failure } = outcome;
    const errorOf = ({ line, cause }: Fault): InputError =>
      new InputError(name, line && lines + line, cause);
    for (const [topic, text] of Object.entries(outcome.remarks))
      context.noticeOnce(topic, name, text);
    if (failure) throw errorOf(failure);
    firstSkipped ??= outcome.firstSkipped && errorOf(outcome.firstSkipped);
    [lines, records] = [lines + outcome.lines, records + outcome.records];
    if (outcomes[i + 1]?.name === name) continue;
    warnOfEntries({ layout, records }, name, context);
    [lines, records] = [0, 0];
  }
  const count = sum(outcomes, ({ skipped }) => skipped);
  if (firstSkipped)
    context.notice(`bad lines skipped: ${count}. The first is ${firstSkipped.message}`);
}

export async function loadGraph(
  cluster: Cluster,
  input: string,
  options: LoadOptions,
): Promise<ClusterGraph> {
  const skipsBadLines = options.onError === 'skip';
  const settings = { wishes: wishesOf(options), follow: false, skipsBadLines };
  const context = new ReadContext(settings, undefined, (text) => options.onNotice?.(text), watch);
  const sizingNow = async (): Promise<Sizing> =>
    new Sizing((await cluster.describe()).cores, options.taskEdges);
  let files = await inspect(cluster, input, context);
  await cluster.awaitExecutors();
  let partitions = (await sizingNow()).tasksFor(sum(files, ({ records }) => records));
  const reading = files.some(({ table }) => table) ? 'readParquet' : 'readText';

  for (;;) {
    const tasks = sharesOf(files, partitions);
    const records = await cluster.read(tasks, step(reading, { partitions, settings }), partitions);
    const [note] = await cluster.collect([records], step('survey'), [0]);
    const { edges, maxDegree, sample, shares } = noteOf<Survey>(note);
    const outcomes = outcomesOf(tasks.flat(), shares);
    const cutShort = new Set(outcomes.filter((it) => it.isCutShort).map(({ name }) => name));
    if (cutShort.size > 0) {
      for (const name of cutShort) {
        context.notice(
          `${name}: a record spans two splits, so the file is read again in one piece`,
        );
      }
      files = files.map((file) =>
        cutShort.has(file.name) ? { ...file, firstCut: undefined } : file,
      );
      continue;
    }
    // Executors that came late, or on demand, count from here on.
    const sizing = await sizingNow();
    const count = sum(outcomes, (outcome) => outcome.records);
    if (!outcomes.at(-1)?.failure && count > TOLERATED_EXCESS * partitions * sizing.taskEdges) {
      partitions = sizing.tasksFor(count);
      continue;
    }
    report(outcomes, context);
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
