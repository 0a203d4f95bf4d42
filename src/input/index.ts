// The input layer's front door: files, folders and pipes in, chunks of records with positions out.
import { ReadContext } from './context.js';
import { Stopped } from './faults.js';
import { IDLE, type Piece, type Pieces } from './pieces.js';
import { type SourcePosition, keyOf, lagOf } from './position.js';
import type { RecordChunk } from './records.js';
import { type ReadOptions, kafkaOptionsOf } from './options.js';
import { type Plan, type Step, planReading } from './sources/plan.js';
import { readInputs } from './sources/schedule.js';
import { Trail } from './trail.js';
import { wishesOf } from './wishes.js';

export type { ReadOptions } from './options.js';

/** Below this, starting a thread takes longer than the reading that it would hide. */
const WORKER_FROM_BYTES = 16 << 20;

/** A packed byte is about this much more work than a plain one. */
const PACKED_WEIGHT = 4;

function bytesBehind({ from, size }: Step): number {
  if (from.complete) return Math.min(size, (from.archive ?? from.file)!.length);
  return from.compression ? 0 : Math.min(size, from.offset);
}

function takesAThread(steps: readonly Step[], threads: number | undefined): boolean {
  // Only on another thread can a decoder of columns be watched, and stopped.
  if (steps.some(({ isColumnar }) => isColumnar)) return true;
  const work = (step: Step): number =>
    (step.size - bytesBehind(step)) * (step.from.compression ? PACKED_WEIGHT : 1);
  return threads !== 1 && steps.reduce((sum, step) => sum + work(step), 0) >= WORKER_FROM_BYTES;
}

/** Adds up how far the inputs have been read. */
function progressOf(
  steps: readonly Step[],
  isOpenEnded: boolean,
  { onProgress }: ReadOptions,
): (piece: Piece) => void {
  const states = new Map(
    steps.map((step) => [keyOf(step.from), { size: step.size, read: bytesBehind(step) }]),
  );
  let [bytesRead, bytesTotal] = [0, 0];
  for (const { size, read } of states.values())
    [bytesRead, bytesTotal] = [bytesRead + read, bytesTotal + size];
  const topics = new Map<string, SourcePosition>();
  const tell = (): void =>
    onProgress?.({
      bytesRead,
      ...(!isOpenEnded && { bytesTotal }),
      ...(topics.size > 0 && { lag: lagOf(topics.values()) }),
    });
  tell();
  return ({ end, bytesRead: read, changes }) => {
    for (const [id, entry] of changes ?? []) if (!entry) states.delete(id);
    if (changes) return;
    if (end.topic) topics.set(end.path, end);
    const before = states.get(keyOf(end)) ?? { size: 0, read: 0 };
    const size = Math.max(before.size, read);
    states.set(keyOf(end), { size, read });
    bytesRead += read - before.read;
    bytesTotal += size - before.size;
    tell();
  };
}

/**
 * Reads the inputs in order (`-` is standard input), and only as chunks are asked for. At a bad
 * line it yields all that came before, then throws InputError. On abort it ends normally.
 */
export async function* readRecords(
  names: readonly string[],
  options: ReadOptions = {},
): AsyncGenerator<RecordChunk> {
  const { follow = false, signal, lendsEnds, onNotice = () => {} } = options;
  const wishes = wishesOf(options);
  const skipsBadLines = (options.onError ?? (follow ? 'skip' : 'stop')) === 'skip';
  const kafka = { ...kafkaOptionsOf(options), addChanged: options.addChanged };
  const showsValues = options.onFinding !== undefined;
  const context = new ReadContext(
    { wishes, follow, skipsBadLines, showsValues, lendsEnds, kafka },
    signal,
    onNotice,
  );
  context.onFinding = options.onFinding ?? context.onFinding;
  let plan: Plan;
  try {
    plan = await planReading(names, options, context);
  } catch (error) {
    if (error instanceof Stopped) return;
    throw error;
  }
  if (signal?.aborted) return;
  const { reading, settles } = plan;
  const hasPipe = reading.inputs.some(({ kind }) => kind === 'pipe');
  const trail = new Trail(reading.sources, !hasPipe);
  const progress = progressOf(reading.steps, hasPipe, options);

  if (settles) yield trail.place(settles);
  const pieces: Pieces =
    !hasPipe && takesAThread(reading.steps, options.threads)
      ? (await import('./thread.js')).readInWorker(reading, context)
      : readInputs(reading, context);
  let hasNews = plan.hasNews && !settles;
  for await (const piece of pieces) {
    if (piece !== IDLE) progress(piece);
    yield piece === IDLE ? trail.here(true) : trail.place(piece);
    hasNews = false;
  }
  // That files have moved is worth saving, even with nothing to read in them.
  if (hasNews && !signal?.aborted) yield trail.here();
}
