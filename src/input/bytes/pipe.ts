// Standard input, named pipes and devices.
import { constants, createReadStream, openSync, statSync } from 'node:fs';
import type { Readable } from 'node:stream';
import { Stopped } from '../faults.js';
import { BLOCK_BYTES, type ByteStream, NO_BYTES, POLL_MS } from './byte-stream.js';

/** Bytes are gathered for this long, and a pipe that gives none for this long has paused. */
const GATHER_MS = 30;

export async function openPipe(path: string): Promise<Readable> {
  if (path === '-') return process.stdin;
  if (!statSync(path).isFIFO()) return createReadStream(path);
  // A blocking read of a named pipe could not be given up when the signal fires.
  const { Socket } = await import('node:net');
  const fd = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
  return new Socket({ fd, readable: true, writable: false });
}

/** On abort, all that was taken from the pipe is still handed over: it cannot be read again. */
export async function* pipeBytes(pipe: Readable, signal?: AbortSignal): ByteStream {
  let wake = (): void => {};
  const onEvent = (): void => wake();
  const events = ['readable', 'end', 'error', 'close'];
  for (const event of events) pipe.on(event, onEvent);
  signal?.addEventListener('abort', onEvent);
  const isOver = (): boolean => pipe.readableEnded || pipe.destroyed;

  async function gather(patience: number): Promise<Buffer> {
    const parts: Buffer[] = [];
    let length = 0;
    let isLate = false;
    // The immediate lets the pipe be polled first, in case this thread was busy all that time.
    const timer = setTimeout(() => setImmediate(() => ((isLate = true), wake())), patience);
    for (;;) {
      const part: Buffer | null = pipe.read();
      if (part) length += parts[parts.push(part) - 1].length;
      const isEnough = length >= BLOCK_BYTES || (length > 0 && patience > GATHER_MS);
      if (isEnough || isLate || isOver() || signal?.aborted) break;
      if (!part) await new Promise<void>((resolve) => (wake = resolve));
    }
    clearTimeout(timer);
    return Buffer.concat(parts, length);
  }

  try {
    for (let isIdle = false; ;) {
      const wasAborted = signal?.aborted;
      const bytes = await gather(isIdle ? POLL_MS : GATHER_MS);
      isIdle = bytes.length === 0;
      if (!isIdle) yield bytes;
      if (pipe.errored) throw pipe.errored;
      if (wasAborted) throw new Stopped();
      // Ctrl-C also ends the writer, perhaps in mid-line, so an end after it is no true end.
      if (isIdle && isOver() && !signal?.aborted) return;
      if (isIdle) yield NO_BYTES;
    }
  } finally {
    signal?.removeEventListener('abort', onEvent);
    pipe.destroy();
  }
}
