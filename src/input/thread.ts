// The calling side of reader.worker.ts.
import { builtFile } from '../built-file.js';
import { InputError, LimitError, StreamError, messageOf } from '../errors.js';
import { spareThreads, startWorker } from '../parallel/start-worker.js';
import type { ReadContext, Risk, Settings } from './context.js';
import type { Finding } from './finding.js';
import type { IDLE, Piece, Pieces } from './pieces.js';
import type { Reading } from './sources/plan.js';
import { readInputs } from './sources/schedule.js';

export interface ReaderJob {
  readonly inputs: Reading;
  readonly settings: Settings;
}

export type ReaderMessage =
  | { piece: Piece | typeof IDLE }
  | { notice: string }
  | { finding: Finding; name: string }
  | { risk: Risk | undefined }
  | { fault: Pick<InputError, 'file' | 'line' | 'message'> }
  | { limit: string }
  | { isDone: true };

/** Counts processor time, so that neither a busy machine nor a suspended one looks like a hang. */
function watch({ milliseconds }: Risk, onOverrun: () => void): NodeJS.Timeout {
  const start = process.cpuUsage();
  return setInterval(() => process.cpuUsage(start).user / 1000 > milliseconds && onOverrun(), 250);
}

/** Gives what `readInputs` gives. The inputs must be files: what was read ahead is dropped on abort. */
export async function* readInWorker(
  inputs: Reading,
  context: ReadContext,
  script = builtFile('reader.worker.cjs'),
): Pieces {
  const { settings, signal } = context;
  if (spareThreads() === 0) return yield* readInputs(inputs, context);
  const worker = startWorker(script, { inputs, settings } satisfies ReaderJob);
  const messages: ReaderMessage[] = [];
  let death: string | undefined;
  let risk: Risk | undefined;
  let overrun: Risk | undefined;
  let wake = (): void => {};
  const onAbort = (): void => wake();
  worker.on('message', (message: ReaderMessage) => (messages.push(message), wake()));
  worker.on('error', (error) => {
    // An error loses its class on the way here, but keeps its name.
    if (error.name === 'LimitError') messages.push({ limit: error.message });
    death ??= messageOf(error);
    wake();
  });
  worker.on('exit', (code) => ((death ??= `exit code ${code}`), wake()));
  signal?.addEventListener('abort', onAbort);
  try {
    while (!signal?.aborted) {
      const message = messages.shift();
      if (!message) {
        if (risk && (death || overrun === risk)) {
          const cause = death ?? 'decoding does not end';
          throw new InputError(
            risk.name,
            undefined,
            `the file is damaged, or too large to decode (${cause})`,
          );
        }
        if (death) throw new StreamError(`the thread that reads the input has died: ${death}`);
        worker.ref();
        const watchdog = risk && watch(risk, () => ((overrun = risk), wake()));
        await new Promise<void>((resolve) => (wake = resolve));
        clearInterval(watchdog);
        // A consumer that walks away must not keep the process alive.
        worker.unref();
      } else if ('piece' in message) {
        worker.postMessage(null);
        yield message.piece;
      } else if ('notice' in message) context.notice(message.notice);
      else if ('finding' in message) context.onFinding(message.name, message.finding);
      else if ('risk' in message) ({ risk } = message);
      else if ('limit' in message) throw new LimitError(message.limit);
      else if ('fault' in message)
        throw Object.assign(new InputError('', undefined, ''), message.fault);
      else return;
    }
  } finally {
    signal?.removeEventListener('abort', onAbort);
    worker.ref();
    await worker.terminate();
  }
}
