// Reads and decodes on a thread of its own, a bounded way ahead of the pipeline.
import { getPriority, setPriority } from 'node:os';
import { parentPort, workerData } from 'node:worker_threads';
import { InputError } from '../errors.js';
import { usableBytes } from '../graph/memory/budget.js';
import { ReadContext } from './context.js';
import { EndsRing } from './ends-ring.js';
import { IDLE, type Piece } from './pieces.js';
import { readInputs } from './sources/schedule.js';
import type { ReaderJob, ReaderMessage } from './thread.js';

/** Enough for a whole batch to be ready when the engine asks, and to fill a checkpoint's wait. */
const READ_AHEAD_RECORDS = 2 << 20;
/** Long text ids reach this first, as does any input in a small container. */
const READ_AHEAD_BYTES = Math.min(72 << 20, usableBytes() / 32);

/** What is read ahead, and a batch of a million records that is being gathered. */
const RING_BYTES = Math.min(8 * (READ_AHEAD_RECORDS + (1 << 20)), READ_AHEAD_BYTES);

/** What a piece weighs at least, so that tiny ones cannot pile up either. */
const PIECE_BYTES = 4096;

/** On Linux this is the thread's alone. It then reads mostly while the engine leaves a core free. */
const NICENESS = 5;
try {
  if (process.platform === 'linux') setPriority(getPriority() + NICENESS);
} catch {
  // It is near the lowest already, or a sandbox forbids this.
}

const port = parentPort!;
const { inputs, settings } = workerData as ReaderJob;
const send = (message: ReaderMessage, buffers?: ArrayBuffer[]): void =>
  port.postMessage(message, buffers);

const ring = settings.lendsEnds ? new EndsRing(RING_BYTES) : undefined;
const unread: { bytes: number; records: number }[] = [];
const ahead = { bytes: 0, records: 0 };
let wake = (): void => {};

// Each message says that the oldest piece has been taken.
port.on('message', () => {
  const { bytes, records } = unread.shift()!;
  ahead.bytes -= bytes;
  ahead.records -= records;
  wake();
});

async function sendPiece(piece: Piece | typeof IDLE): Promise<void> {
  const arrays = piece === IDLE ? [] : Object.values(piece.records).filter(ArrayBuffer.isView);
  const bytes = arrays.reduce((sum, array) => sum + array.byteLength, PIECE_BYTES);
  const records = piece === IDLE ? 0 : piece.records.count;
  unread.push({ bytes, records });
  ahead.bytes += bytes;
  ahead.records += records;
  const isLent = piece !== IDLE && ring?.holds(piece.records.ends);
  // Once a buffer has been handed over, V8 checks every access to a typed array on this thread.
  const handedOver = arrays.filter(
    (array) => array.byteLength > PIECE_BYTES && !ring?.holds(array),
  );
  send(
    { piece: isLent ? { ...piece, records: { ...piece.records, isLent } } : piece },
    handedOver.map((array) => array.buffer as ArrayBuffer),
  );
  while (ahead.bytes > READ_AHEAD_BYTES || ahead.records > READ_AHEAD_RECORDS) {
    await new Promise<void>((resolve) => (wake = resolve));
  }
}

async function read(): Promise<void> {
  const context = new ReadContext(
    settings,
    undefined,
    (notice) => send({ notice }),
    (risk) => send({ risk }),
  );
  context.ring = ring;
  if (settings.showsValues) context.onFinding = (name, finding) => send({ name, finding });
  for await (const piece of readInputs(inputs, context)) await sendPiece(piece);
  send({ isDone: true });
}

read().catch((error) => {
  if (error instanceof InputError) {
    return send({ fault: { file: error.file, line: error.line, message: error.message } });
  }
  // Thrown outside the promise, it ends the thread whatever Node is set to do with rejections.
  process.nextTick(() => {
    throw error;
  });
});
