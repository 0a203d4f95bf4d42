// The input layer's front door: files, folders and pipes in, chunks of records with positions out.
import { withFile } from './bytes/open-file.js';
import { ChunkBuilder, plainRecords } from './chunk-builder.js';
import { ReadContext } from './context.js';
import { IDLE, type Piece, type Pieces } from './pieces.js';
import {
  type InputPosition,
  type PlacedChunk,
  type SourcePosition,
  pendingChunk,
  withPending,
} from './position.js';
import type { ReadOptions, RecordChunk } from './records.js';
import { isParquet } from './sources/file.js';
import type { Input } from './sources/inputs.js';
import { planReading } from './sources/resume.js';
import { ifPresent } from './sources/rotation.js';
import { readInputs } from './sources/schedule.js';
import { wishesOf } from './wishes.js';

export type { ReadOptions } from './records.js';

/** Below this, starting a thread takes longer than the reading that it would hide. */
const WORKER_FROM_BYTES = 16 << 20;

/** A packed byte is about this much more work than a plain one. */
const PACKED_WEIGHT = 4;

const bytesBehind = ({ from }: Input): number => from?.file?.length ?? 0;

function takesAThread(
  inputs: readonly Input[],
  threads: number | undefined,
  context: ReadContext,
): boolean {
  if (inputs.some(({ kind }) => kind === 'pipe')) return false;
  // Only on another thread can Parquet's decoder be watched, and stopped.
  const isRisky = ({ path, from }: Input): boolean | undefined =>
    from?.layout && from.file?.length
      ? from.layout.format === 'parquet'
      : ifPresent(() => withFile(path, (file) => isParquet(file, context)));
  if (inputs.some(isRisky)) return true;
  const work = (input: Input): number => {
    if (input.from?.compression && !input.from.complete) return PACKED_WEIGHT * input.size;
    const left = input.size - (input.size < bytesBehind(input) ? 0 : bytesBehind(input));
    return /\.(gz|bz2|zst)$/.test(input.path) ? PACKED_WEIGHT * left : left;
  };
  const total = inputs.reduce((sum, input) => sum + work(input), 0);
  return threads !== 1 && total >= WORKER_FROM_BYTES;
}

/** Keeps the position of all sources as the pieces of each go by. */
class Positions {
  private readonly slots: Map<string, number>;

  constructor(private sources: readonly SourcePosition[]) {
    this.slots = new Map(sources.map(({ path }, slot) => [path, slot]));
  }

  get current(): InputPosition {
    return { sources: this.sources };
  }

  place({ records, start, end }: Piece): PlacedChunk {
    const slot = this.slots.get(end.path) ?? this.sources.length;
    this.slots.set(end.path, slot);
    this.sources = this.sources.toSpliced(slot, 1, records.provisional ? start : end);
    const pending = records.provisional && {
      pending: { records: plainRecords(records), skippedAt: records.skippedAt, after: end },
    };
    return {
      ...records,
      position: { ...this.current, ...pending },
      start: { slot, source: start },
    };
  }
}

/** Adds up how far the inputs have been read. */
function progressOf(inputs: readonly Input[], { onProgress }: ReadOptions): (piece: Piece) => void {
  const states = new Map(
    inputs.map((input) => [
      input.path,
      { size: input.size, read: Math.min(input.size, bytesBehind(input)) },
    ]),
  );
  const isOpenEnded = inputs.some(({ kind }) => kind === 'pipe');
  let [bytesRead, bytesTotal] = [0, 0];
  for (const { size, read } of states.values())
    [bytesRead, bytesTotal] = [bytesRead + read, bytesTotal + size];
  const tell = (): void => onProgress?.(isOpenEnded ? { bytesRead } : { bytesRead, bytesTotal });
  tell();
  return ({ end, bytesRead: read }) => {
    const before = states.get(end.path) ?? { size: 0, read: 0 };
    const size = Math.max(before.size, read);
    states.set(end.path, { size, read });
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
  const { follow = false, signal, onNotice = () => {} } = options;
  const wishes = wishesOf(options);
  const skipsBadLines = (options.onError ?? (follow ? 'skip' : 'stop')) === 'skip';
  const context = new ReadContext({ wishes, follow, skipsBadLines }, signal, onNotice);
  const { inputs, sources, settles } = await planReading(names, options, wishes);
  if (signal?.aborted) return;
  const positions = new Positions(sources);
  const progress = progressOf(inputs, options);

  if (settles) {
    const records = { ...pendingChunk({ sources, pending: settles })!, provisional: false };
    const start = sources.find((source) => withPending(source, settles) !== source)!;
    yield positions.place({ records, start, end: settles.after, bytesRead: 0 });
  }
  const pieces: Pieces = takesAThread(inputs, options.threads, context)
    ? (await import('./thread.js')).readInWorker(inputs, context)
    : readInputs(inputs, context);
  for await (const piece of pieces) {
    if (piece !== IDLE) progress(piece);
    yield piece === IDLE
      ? { ...new ChunkBuilder().take(), paused: true, position: positions.current }
      : positions.place(piece);
  }
}
