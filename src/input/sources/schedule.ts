// Reads a run's inputs on this thread: one after another, or, when following, all in turn.
import { POLL_MS } from '../bytes/byte-stream.js';
import { OpenFile } from '../bytes/open-file.js';
import type { ReadContext } from '../context.js';
import { FileChanged, Stopped, named } from '../faults.js';
import type { Layout } from '../layout.js';
import { IDLE, type Pieces } from '../pieces.js';
import { isAsSeen } from './candidate.js';
import { type FileRead, readFile } from './file.js';
import { followFiles } from './follower.js';
import type { Input } from './inputs.js';
import { isKafka } from './kafka/address.js';
import { loadTopics } from './kafka/load.js';
import { readPipe } from './pipe.js';
import type { Reading, Step } from './plan.js';

async function* withName(pieces: Pieces, name: string): Pieces {
  try {
    yield* pieces;
  } catch (error) {
    throw named(error, name);
  }
}

async function* readStep({ path, from }: Step, how: FileRead, context: ReadContext): Pieces {
  const file = new OpenFile(path);
  try {
    if (!isAsSeen(file, from)) throw new FileChanged();
    yield* readFile(file, from, how, context);
  } finally {
    file.close();
  }
}

async function* readLive(
  { path, name }: Input,
  { sources }: Reading,
  context: ReadContext,
): Pieces {
  if (!isKafka(name)) return yield* withName(readPipe(path, name, context), name);
  const from = sources.find((source) => source.path === path) ?? { path, offset: 0 };
  yield* withName((await loadTopics()).readTopic(name, from, context), name);
}

async function* readInOrder(reading: Reading, context: ReadContext): Pieces {
  const { inputs, steps } = reading;
  const pipes = [...inputs.entries()].filter(([, { kind }]) => kind === 'pipe');
  async function* pipesBefore(index: number): Pieces {
    while (pipes.length > 0 && pipes[0][0] < index) {
      yield* readLive(pipes.shift()![1], reading, context);
    }
  }
  const lastLayouts = new Map<number, Layout | undefined>();
  for (const step of steps) {
    const { name, input, from } = step;
    yield* pipesBefore(input);
    const like = (from.rotated && from.layout) || lastLayouts.get(input);
    const lastLine = step === steps.at(-1) && pipes.length === 0 ? 'provisional' : 'count';
    let layout = from.layout ?? like;
    for await (const piece of withName(readStep(step, { name, like, lastLine }, context), name)) {
      if (piece !== IDLE) layout = piece.end.layout;
      yield piece;
    }
    lastLayouts.set(input, layout);
  }
  yield* pipesBefore(Infinity);
}

async function* readInTurn(reading: Reading, context: ReadContext): Pieces {
  const { signal } = context;
  const { inputs } = reading;
  const pipes = inputs.filter(({ kind }) => kind === 'pipe');
  const turns = pipes.map((input) => readLive(input, reading, context));
  const firstFile = inputs.findIndex(({ kind }) => kind !== 'pipe');
  if (firstFile >= 0) turns.splice(firstFile, 0, followFiles(reading, context));
  const active = new Set(turns);
  let wake = (): void => {};
  const onAbort = (): void => wake();
  signal?.addEventListener('abort', onAbort);
  try {
    while (active.size > 0) {
      const roundStart = performance.now();
      for (const pieces of active) {
        let next = await pieces.next();
        for (; !next.done && next.value !== IDLE; next = await pieces.next()) yield next.value;
        if (next.done) active.delete(pieces);
      }
      if (active.size > 0) yield IDLE;
      // A pipe does its own waiting.
      if (inputs.length === 1 && pipes.length === 1) continue;
      const rest = Math.max(1, POLL_MS - (performance.now() - roundStart));
      await new Promise<void>((resolve) => {
        const timer = setTimeout(resolve, signal?.aborted ? 0 : rest);
        wake = () => (clearTimeout(timer), resolve());
      });
      if (signal?.aborted) return;
    }
  } finally {
    signal?.removeEventListener('abort', onAbort);
    for (const pieces of active) await pieces.return();
  }
}

/** Says IDLE once for each pause. Ends normally when the signal fires. */
export async function* readInputs(reading: Reading, context: ReadContext): Pieces {
  let isIdle = false;
  try {
    for await (const piece of (context.settings.follow ? readInTurn : readInOrder)(
      reading,
      context,
    )) {
      if (piece !== IDLE || !isIdle) yield piece;
      isIdle = piece === IDLE;
    }
  } catch (error) {
    if (!(error instanceof Stopped)) throw error;
  }
  context.finish();
}
