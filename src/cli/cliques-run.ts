import { after } from '../after.js';
import { countCliques, countCliquesPerVertex } from '../analysis/cliques/count.js';
import { largestClique } from '../analysis/cliques/largest.js';
import { type Clique, maximalCliques, sumMaximalCliques } from '../analysis/cliques/maximal.js';
import { SizeSum } from '../analysis/cliques/sums.js';
import { forCliques } from '../analysis/surroundings.js';
import type { Structure } from '../graph/snapshot.js';
import { notice, showProgress } from '../output/progress.js';
import { type Row, writeRows } from '../output/rows.js';
import type { RunOptions } from '../parallel/tasks.js';
import { abortOnInterrupt } from './interrupt.js';
import { type ExcerptOf, openStructure } from './open-graph.js';
import type { GraphOptions } from './options.js';

interface CountOptions extends GraphOptions {
  size?: number;
  perVertex?: boolean;
}

interface TimedOptions extends GraphOptions {
  timeout?: number;
}

interface MaximalOptions extends TimedOptions {
  minSize: number;
  vertex?: string;
  limit?: number;
  count?: boolean;
}

interface Plan {
  label: string;
  columns: string[];
  excerptOf?: ExcerptOf;
  search(graph: Structure, options: RunOptions): AsyncIterable<Row[]>;
  /** Rows that are printed after the search, even if it ran out of time. */
  lastRows?(): Row[];
  /** What running out of time means for the rows. */
  ifLate?: string;
}

const TIMEOUT_EXIT_CODE = 3;

export function runCount(path: string, options: CountOptions): Promise<void> {
  const { size, perVertex } = options;
  return print(path, options, {
    label: 'counting cliques',
    columns: perVertex ? ['vertex', 'size', 'count'] : ['size', 'count'],
    async *search(graph, run) {
      if (perVertex) yield* countCliquesPerVertex(graph, { ...run, size });
      else yield await countCliques(graph, { ...run, size });
    },
  });
}

export async function runMaximal(path: string, options: MaximalOptions): Promise<void> {
  const { minSize, vertex, limit, count } = options;
  let isCut = false;
  const query = { minSize, vertex, limit, onCut: () => void (isCut = true) };
  const sum = new SizeSum();
  await print(path, options, {
    label: 'finding maximal cliques',
    columns: ['size', count ? 'count' : 'vertices'],
    excerptOf: vertex === undefined ? undefined : (view) => forCliques(view, { vertex }),
    async *search(graph, run) {
      if (count) await sumMaximalCliques(graph, { ...run, ...query }, sum);
      else yield* maximalCliques(graph, { ...run, ...query });
    },
    lastRows: () => sum.rows(),
    ifLate: count ? 'the counts are lower bounds' : 'there may be more maximal cliques',
  });
  if (isCut) notice(`stopped at --limit ${limit}: there are more maximal cliques`, options);
}

export function runLargest(path: string, options: TimedOptions): Promise<void> {
  let best: Clique | undefined;
  return print(path, options, {
    label: 'finding a largest clique',
    columns: ['size', 'vertices'],
    async *search(graph, run) {
      await largestClique(graph, { ...run, onBest: (clique) => (best = clique) });
      yield [];
    },
    lastRows: () => (best?.size ? [best] : []),
    ifLate: 'there may be a larger clique',
  });
}

/** Running out of time ends the rows in good order, so `--out` is kept. An interrupt does not. */
async function print(path: string, options: TimedOptions, plan: Plan): Promise<void> {
  const { format, out, threads, timeout } = options;
  const interrupt = abortOnInterrupt();
  const stop = new AbortController();
  const { signal } = stop;
  interrupt.addEventListener('abort', () => stop.abort(interrupt.reason));
  if (timeout !== undefined) after(timeout, () => stop.abort());
  let lateness: string | undefined;

  async function* pages(): AsyncGenerator<Row[]> {
    let graph, progress;
    try {
      graph = await openStructure(path, options, { signal, excerptOf: plan.excerptOf });
      progress = showProgress(plan.label, options);
      yield* plan.search(graph, { threads, signal, onProgress: progress.update });
    } catch (error) {
      interrupt.throwIfAborted();
      if (!signal.aborted) throw error;
      lateness = graph ? plan.ifLate : 'the graph was still being read';
    } finally {
      progress?.stop();
    }
    yield plan.lastRows?.() ?? [];
  }

  await writeRows(pages(), {
    columns: plan.columns,
    types: { vertices: 'texts' },
    format,
    out,
    protect: [path],
    signal: interrupt,
  });
  if (lateness === undefined) return;
  notice(`stopped by --timeout: ${lateness}`, options);
  process.exitCode = TIMEOUT_EXIT_CODE;
}
