// Reads a run's inputs on this thread: one after another, or, when following, all in turn.
import { POLL_MS } from '../bytes/byte-stream.js';
import { OpenFile } from '../bytes/open-file.js';
import type { ReadContext } from '../context.js';
import { FileChanged, Stopped, named } from '../faults.js';
import type { Layout } from '../layout.js';
import { IDLE, type Pieces } from '../pieces.js';
import { hasBegun } from '../position.js';
import { readFile, topOf } from './file.js';
import { followFile } from './follow-file.js';
import { followFolder } from './follow-folder.js';
import type { Input } from './inputs.js';
import { readPipe } from './pipe.js';

async function* withName(pieces: Pieces, name: string): Pieces {
  try {
    yield* pieces;
  } catch (error) {
    throw named(error, name);
  }
}

async function* readToEnd(
  input: Input,
  isLast: boolean,
  like: Layout | undefined,
  context: ReadContext,
): Pieces {
  const { name, path, from } = input;
  if (input.kind === 'pipe') return yield* readPipe(path, name, context);
  const file = new OpenFile(path);
  try {
    const isResumed = from !== undefined && hasBegun(from);
    if (isResumed && !file.holds(from.file!)) throw new FileChanged();
    const how = { name, like, lastLine: isLast ? 'provisional' : 'count' } as const;
    yield* readFile(file, isResumed ? from : topOf(file, path, from), how, context);
  } finally {
    file.close();
  }
}

async function* readInOrder(inputs: readonly Input[], context: ReadContext): Pieces {
  const lastLayouts = new Map<string | undefined, Layout | undefined>();
  for (const [index, input] of inputs.entries()) {
    const like = input.folder === undefined ? undefined : lastLayouts.get(input.folder);
    let layout = input.from?.layout;
    for await (const piece of withName(
      readToEnd(input, index === inputs.length - 1, like, context),
      input.name,
    )) {
      if (piece !== IDLE) layout = piece.end.layout;
      yield piece;
    }
    lastLayouts.set(input.folder, layout ?? like);
  }
}

function follower(input: Input, inputs: readonly Input[], context: ReadContext): Pieces {
  if (input.kind === 'pipe') return readPipe(input.path, input.name, context);
  if (input.kind === 'file') return followFile(input, context);
  return followFolder(
    input,
    inputs.filter(({ folder }) => folder === input.path),
    context,
  );
}

async function* readInTurn(inputs: readonly Input[], context: ReadContext): Pieces {
  const { signal } = context;
  const followed = inputs.filter(({ folder }) => folder === undefined);
  const active = new Set(
    followed.map((input) => withName(follower(input, inputs, context), input.name)),
  );
  // A pipe does its own waiting.
  const hasPipe = followed.some(({ kind }) => kind === 'pipe');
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
      if (hasPipe && followed.length === 1) continue;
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
export async function* readInputs(inputs: readonly Input[], context: ReadContext): Pieces {
  let isIdle = false;
  try {
    for await (const piece of (context.settings.follow ? readInTurn : readInOrder)(
      inputs,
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
