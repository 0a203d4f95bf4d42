// Makes an analysis of the program into one of the library: it takes a live graph too, reads its
// options by a table, and keeps to a timeout. What the question needs of a live graph is copied at
// the call, so the answer is of that moment however late it is read.
import { Graph } from '../graph/graph.js';
import type { Snapshot } from '../graph/snapshot.js';
import type { GraphView } from '../graph/view.js';
import type { RunOptions } from '../parallel/tasks.js';
import type { Analysis, AnyAnalysis, Pages, Switched } from './loose.js';
import { type Readers, readOptions, refuse, warnOnce, truth } from './options.js';
import { asGiven, count, ids, milliseconds, orElse } from './readers.js';
import { Deadline } from './timeout.js';

export interface Question<Options, Result> {
  /** Of its own options. All take those of `RunOptions`, and `timeout`. */
  readers: Readers<Omit<Options, keyof RunOptions>>;
  /** The part of a live graph that is enough, if any is. */
  excerptOf?(view: GraphView, options: Options): Snapshot | undefined;
  run(graph: Snapshot, options: Options): Result;
}

export const RUN_READERS: Readers<RunOptions & { timeout?: number }> = {
  threads: count,
  signal: asGiven,
  onProgress: asGiven,
  timeout: orElse(milliseconds, Infinity),
};

export function requireGraph(name: string, graph: unknown): Graph | Snapshot {
  if (graph instanceof Graph || 'offsets' in Object(graph)) return graph as Graph | Snapshot;
  const expected = 'a Graph or a snapshot, such as that of `await openGraph(path)`';
  return refuse(`the first argument of ${name}`, expected, graph);
}

/** Whichever of `vertex` and `vertices` is in the table, the other is a name for it. */
function readQuestion<Options>(name: string, readers: Readers<Options>, given: unknown): Options {
  const [own, other] = 'vertex' in readers ? ['vertex', 'vertices'] : ['vertices', 'vertex'];
  if (!(own in readers)) return readOptions(name, readers, given);
  const table = readers as Readers<Record<string, unknown>>;
  const { [other]: alias, ...options } = readOptions(name, { ...table, [other]: ids }, given);
  if (alias !== undefined) {
    if (options[own] === undefined) options[own] = table[own](alias, other);
    else if (String(options[own]) !== String(alias))
      warnOnce(`${name} was given both vertex and vertices, and goes by ${own}`);
  }
  return options as Options;
}

/** The work of a call, once it is started. */
type Begin<Result> = () => { result: Result; release?(): void };

/** A refusal is put off until the work begins, so that it arrives as any other error does. */
function prepare<Options extends RunOptions, Result>(
  name: string,
  question: Question<Options, Result>,
  graph: unknown,
  given: unknown,
): Begin<Result> {
  try {
    const readers = { ...question.readers, ...RUN_READERS } as Readers<
      Options & { timeout?: number }
    >;
    const options = readQuestion(name, readers, given);
    const deadline = options.timeout ? new Deadline(options.timeout) : undefined;
    const source = requireGraph(name, graph);
    const copy =
      source instanceof Graph
        ? (question.excerptOf?.(source.view(), options) ?? source.snapshot())
        : source;
    return () => {
      const { signal = options.signal, release } = deadline?.watch(options.signal) ?? {};
      return { result: question.run(copy, { ...options, signal }), release };
    };
  } catch (error) {
    return () => {
      throw error;
    };
  }
}

/** For an analysis that gives pages of rows. */
export function paged<Options extends RunOptions, Row>(
  name: string,
  question: Question<Options, AsyncIterable<Row[]>>,
): Analysis<Options, Pages<Row>> {
  async function* pages(begin: Begin<AsyncIterable<Row[]>>): Pages<Row> {
    const { result, release } = begin();
    try {
      yield* result;
    } finally {
      release?.();
    }
  }
  return (graph: unknown, options?: unknown) => pages(prepare(name, question, graph, options));
}

/** For an analysis that gives one result. */
export function promised<Options extends RunOptions, Result>(
  name: string,
  question: Question<Options, Promise<Result>>,
): Analysis<Options, Promise<Result>> {
  return async (graph: unknown, options?: unknown) => {
    const { result, release } = prepare(name, question, graph, options)();
    return result.finally(release);
  };
}

/** A flag such as `--per-vertex` makes a command ask another question. So does its option. */
export function switched<Usual extends AnyAnalysis, Flag extends string, Other extends AnyAnalysis>(
  usual: Usual,
  flag: Flag,
  other: Other,
): Switched<Usual, Flag, Other> {
  const either = (graph: never, options: never): unknown => {
    if (!(flag in Object(options))) return usual(graph, options);
    const { [flag]: value, ...rest } = Object(options);
    return (truth(value, flag) ? other : usual)(graph, rest as never);
  };
  return either as Switched<Usual, Flag, Other>;
}

/** The rows of a question as one page. */
export const asPage = <Options, Row>(
  question: Question<Options, Promise<Row[]>>,
): Question<Options, Pages<Row>> => ({
  ...question,
  async *run(graph, options) {
    yield await question.run(graph, options);
  },
});

/** The pages of a question as one array. */
export const asArray = <Options, Row>(
  question: Question<Options, Pages<Row>>,
): Question<Options, Promise<Row[]>> => ({
  ...question,
  async run(graph, options) {
    const pages: Row[][] = [];
    for await (const page of question.run(graph, options)) pages.push(page);
    return pages.flat();
  },
});
