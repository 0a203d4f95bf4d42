// Progress and notices, on standard error. At most one bar is on the screen at a time.
import { isatty } from 'node:tty';
import { printable } from './terminal-text.js';

type Detail = string | { records: number; lag?: number };

export interface Progress {
  /** Cheap enough to call often. `{ records }` shows the count and its rate. */
  update(done: number, total?: number, detail?: Detail): void;
  /** Takes the bar off the screen until it is next drawn. */
  clear(): void;
  stop(): void;
}

export interface ProgressOptions {
  quiet?: boolean;
  /** With `bytes`, the amounts are shown as well as the share. */
  unit?: 'bytes';
}

interface Reading {
  at: number;
  done: number;
  total?: number;
  detail?: Detail;
}

/** Work that ends sooner than this never shows a bar. */
const SHOW_AFTER_MS = 500;
const REDRAW_MS = 125;
/** Rates look back this many draws, so that they follow the present pace without jitter. */
const RATE_DRAWS = 80;
const MAX_BAR_WIDTH = 24;
const MIN_BAR_WIDTH = 6;
const ERASE_LINE = '\r\x1b[K';

let isOnScreen = false;
let isGuarded = false;

function writeError(text: string): void {
  // Nobody reading standard error is no reason to stop the work.
  if (!isGuarded) process.stderr.on('error', () => {});
  isGuarded = true;
  process.stderr.write(text);
}

/** Call before writing anything else to the terminal. */
export function clearProgress(): void {
  if (isOnScreen) writeError(ERASE_LINE);
  isOnScreen = false;
}

export function notice(text: string, { quiet }: { quiet?: boolean } = {}): void {
  if (quiet) return;
  clearProgress();
  writeError(`${printable(text)}\n`);
}

function scaled(amount: number, units: string[]): string {
  let step = 0;
  for (; amount >= 999.5 && step < units.length - 1; step++) amount /= 1000;
  return amount.toFixed(step > 0 && amount < 99.95 ? 1 : 0) + units[step];
}

const shortCount = (count: number): string => scaled(count, ['', 'k', 'M', 'G', 'T']);
const shortBytes = (bytes: number): string => scaled(bytes, [' B', ' kB', ' MB', ' GB', ' TB']);

function shortDuration(seconds: number): string {
  if (seconds < 60) return `${seconds}s`;
  const minutes = Math.floor(seconds / 60);
  if (minutes < 60) return `${minutes}m ${seconds % 60}s`;
  return `${Math.floor(minutes / 60)}h ${minutes % 60}m`;
}

/** The line for `now`. Rates are taken since `then`, so a resumed run's head start is left out. */
export function progressLine(
  label: string,
  then: Reading,
  now: Reading,
  { width, unit }: { width: number; unit?: 'bytes' },
): string {
  const { done, total, detail } = now;
  const seconds = (now.at - then.at) / 1000;
  const share = total ? Math.min(1, done / total) : undefined;
  const parts = share === undefined ? [] : [`${Math.floor(100 * share)}%`.padStart(4)];
  if (unit === 'bytes') parts.push(shortBytes(done) + (total ? `/${shortBytes(total)}` : ''));
  else if (!total && done > 0) parts.push(shortCount(done));
  if (typeof detail === 'object') {
    const before = typeof then.detail === 'object' ? then.detail.records : detail.records;
    const rate = seconds > 0 ? (detail.records - before) / seconds : 0;
    if (!total) parts.push(`${shortCount(detail.records)} records`);
    parts.push(`${shortCount(rate)} records/s`);
    if (detail.lag !== undefined) parts.push(`lag ${shortCount(detail.lag)}`);
  } else if (detail) parts.push(printable(detail));
  if (total && done > then.done && done < total) {
    parts.push(`${shortDuration(Math.ceil((seconds * (total - done)) / (done - then.done)))} left`);
  }

  const name = printable(label);
  const room = Math.min(MAX_BAR_WIDTH, width - [name, '[]', ...parts].join('  ').length);
  if (share !== undefined && room >= MIN_BAR_WIDTH) {
    parts.unshift(`[${'#'.repeat(Math.floor(room * share)).padEnd(room, '-')}]`);
  }
  return [name, ...parts].join('  ').slice(0, width);
}

export function showProgress(label: string, { quiet, unit }: ProgressOptions = {}): Progress {
  if (quiet || !isatty(2) || process.env.TERM === 'dumb') {
    return { update() {}, clear() {}, stop() {} };
  }
  const readings: Reading[] = [];
  let latest: Reading = { at: 0, done: 0 };
  let nextDraw = performance.now() + SHOW_AFTER_MS;
  let lastLine = '';

  function draw(at: number): void {
    if (at < nextDraw) return;
    nextDraw = at + REDRAW_MS;
    const now = { ...latest, at };
    if (readings.length > 0 && readings.push(now) > RATE_DRAWS) readings.shift();
    const width = (process.stderr.columns || 80) - 1;
    const line = progressLine(label, readings[0] ?? now, now, { width, unit });
    // Wrapping is off while the line is drawn, since wide characters could overrun the width.
    if (line !== lastLine || !isOnScreen) writeError(`${ERASE_LINE}\x1b[?7l${line}\x1b[?7h`);
    lastLine = line;
    isOnScreen = true;
  }

  // Updates draw too, because busy work keeps timers from firing.
  const timer = setInterval(() => draw(performance.now()), 2 * REDRAW_MS).unref();
  process.on('exit', clearProgress);
  return {
    update(done, total, detail) {
      latest = { at: performance.now(), done, total, detail };
      // Work in several stages starts again from nothing, and so do its rates.
      if (done < (readings.at(-1)?.done ?? 0)) readings.length = 0;
      if (readings.length === 0) readings.push(latest);
      draw(latest.at);
    },
    clear: clearProgress,
    stop() {
      nextDraw = Infinity;
      clearInterval(timer);
      process.off('exit', clearProgress);
      clearProgress();
    },
  };
}

/** Shows a bar for as long as `work` runs. */
export async function withProgress<Result>(
  label: string,
  options: ProgressOptions,
  work: (onProgress: Progress['update']) => Promise<Result>,
): Promise<Result> {
  const progress = showProgress(label, options);
  try {
    return await work(progress.update);
  } finally {
    progress.stop();
  }
}
