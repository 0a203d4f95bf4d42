// What `--events` may be pointed at.
import { extname, join, resolve, sep } from 'node:path';
import { StreamError, UsageError } from '../errors.js';
import type { EventFormat } from '../events/mark.js';
import { covers, inputsOf } from '../input/sources/inputs.js';
import { checkOut, isSameFile, statOf } from '../output/out-path.js';
import { isStream } from '../output/sink.js';

export function formatOf(path: string): EventFormat {
  const ending = extname(path).slice(1).toLowerCase();
  if (/^(?:gz|zst|bz2|xz|zip|lz4)$/.test(ending)) {
    throw new UsageError('--events does not compress text. Use .parquet, or pipe --events - on');
  }
  return (['csv', 'tsv', 'parquet'] as const).find((format) => format === ending) ?? 'jsonl';
}

export const isEventStream = (path: string): boolean =>
  formatOf(path) !== 'parquet' && isStream(path);

export const isStandardOutput = (path: string): boolean =>
  path === '-' || isSameFile(statOf(path), statOf(1));

function wouldMingle(events: string, out: string): boolean {
  if (out === '-' || out === '/dev/stdout') return isStandardOutput(events);
  return !isStream(out) && (resolve(out) + sep).startsWith(resolve(events) + sep);
}

/** Throws unless events can be written there without harm. */
export async function checkEventsPath(
  path: string,
  inputs: readonly string[],
  checkpointPath: string | undefined,
  out: string | undefined,
): Promise<void> {
  if (out !== undefined && wouldMingle(path, out)) {
    throw new UsageError('--events and --out cannot share a place');
  }
  const isFolder = formatOf(path) === 'parquet';
  const protect = [...inputs, checkpointPath ?? '-'];
  if (!isFolder) checkOut(path, protect, '--events');
  else if (!statOf(path)) checkOut(path.replace(/\/+$/, ''), protect, '--events');
  if (isEventStream(path)) return;

  const written = isFolder ? join(resolve(path), 'part-00000001.parquet') : resolve(path);
  const reader = (await inputsOf(inputs, true)).find((input) => covers(input, written));
  if (!reader) return;
  throw new StreamError(
    `will not write ${path}: it would be read as part of the input ${reader.name}. ` +
      'Choose another --events',
  );
}
