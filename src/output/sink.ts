// Where bytes go: standard output, a device or pipe, or a file that appears whole.
import { createWriteStream, ftruncateSync, writeFileSync } from 'node:fs';
import type { Writable } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { WriteStream } from 'node:tty';
import { Draft } from './draft.js';
import { checkOut, isSameFile, statOf, writeFailure } from './out-path.js';
import { clearProgress } from './progress.js';

export interface SinkOptions {
  /** The default, and `-`, is standard output. */
  out?: string;
  /** Inputs and checkpoints that `out` must never overwrite. They need not exist yet. */
  protect?: readonly string[];
  /** Puts a file in place at the first write, and appends to it from then on. */
  growing?: boolean;
  /** Called when the reader of a pipe has gone. The default ends the program quietly. */
  onClosed?: () => void;
}

export interface Sink {
  readonly terminal?: WriteStream;
  /** Whether someone may be reading along. */
  readonly isWatched: boolean;
  /** Settles once the bytes have left, and the event loop has had a turn to notice signals. */
  write(bytes: Uint8Array): Promise<void>;
  end(): Promise<void>;
  abort(): void;
}

const ignore = (): void => {};

function streamSink(stream: Writable, name: string, options: SinkOptions): Sink {
  const { onClosed = () => process.exit() } = options;
  const isStandard = 'fd' in stream && (stream.fd === 1 || stream.fd === 2);
  const terminal = (stream as WriteStream).isTTY ? (stream as WriteStream) : undefined;
  let isClosed = false;
  // Each error also reaches the callback of the write that met it.
  stream.off('error', ignore).on('error', ignore);

  async function finish(operation: (done: (error?: Error | null) => void) => void): Promise<void> {
    if (isClosed) return;
    const error = await new Promise<NodeJS.ErrnoException | null | undefined>(operation);
    if (!error) return nextTurn();
    if (error.code !== 'EPIPE' && error.code !== 'ECONNRESET') throw writeFailure(name, error);
    isClosed = true;
    onClosed();
  }

  return {
    terminal,
    isWatched: true,
    write(bytes) {
      if (terminal) clearProgress();
      return finish((done) => stream.write(bytes, done));
    },
    end: async () => (isStandard ? undefined : finish((done) => stream.end(done))),
    abort: () => void (isStandard || stream.destroy()),
  };
}

function fileSink(out: string, { protect, growing = false }: SinkOptions): Sink {
  // Made at the first write: until then a signal can end the program without any tidying.
  let draft: Draft | undefined;
  let length = 0;

  function withDraft(action: (draft: Draft) => void): void {
    try {
      action((draft ??= new Draft(out, protect)));
    } catch (error) {
      draft?.close();
      throw writeFailure(out, error);
    }
  }

  return {
    isWatched: growing,
    async write(bytes) {
      withDraft((file) => {
        try {
          writeFileSync(file.descriptor, bytes);
        } catch (error) {
          ftruncateSync(file.descriptor, length);
          throw error;
        }
        length += bytes.length;
        if (growing) file.publish();
      });
      await nextTurn();
    },
    async end() {
      withDraft((file) => {
        file.publish();
        file.close();
      });
    },
    abort: () => draft?.close(),
  };
}

/** Whether `out` is something to write into as it is, rather than a file to replace. */
export function isStream(out: string): boolean {
  return (
    out === '-' || statOf(out)?.isFile() === false || /^\/(?:dev\/(?:std|fd\/)|proc\/)/.test(out)
  );
}

export function openSink(options: SinkOptions): Sink {
  const { out = '-', protect } = options;
  checkOut(out, protect);
  if (!isStream(out)) return fileSink(out, options);
  if (out === '-' || isSameFile(statOf(out), statOf(1))) {
    return streamSink(process.stdout, 'standard output', options);
  }
  if (isSameFile(statOf(out), statOf(2))) return streamSink(process.stderr, out, options);
  return streamSink(createWriteStream(out, { flags: 'a' }), out, options);
}

/** Opens a sink for `fill`, and ends it or, if anything fails, leaves no file. */
export async function withSink(
  options: SinkOptions,
  fill: (sink: Sink) => Promise<void>,
): Promise<void> {
  const sink = openSink(options);
  try {
    await fill(sink);
    await sink.end();
  } catch (error) {
    sink.abort();
    throw error;
  }
}
