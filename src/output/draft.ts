// A file is written under a hidden name beside its place, and renamed once it is whole.
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { checkOut, landingPath, statOf } from './out-path.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const chores = new Set<() => void>();

function tidyAll(): void {
  for (const tidy of [...chores].reverse()) {
    tidy();
    chores.delete(tidy);
  }
  setHooks('off');
}

function dieCleanly(signal: NodeJS.Signals): void {
  // A command with a handler of its own decides what happens; the exit hook still tidies up.
  if (process.listenerCount(signal) > 1) return;
  tidyAll();
  process.kill(process.pid, signal);
}

function setHooks(action: 'on' | 'off'): void {
  process[action]('exit', tidyAll);
  for (const signal of SIGNALS) process[action](signal, dieCleanly);
}

/**
 * Runs `tidy` if the program ends before the returned function is called, latest first. Signals are
 * handled meanwhile, so the work in between must yield to the event loop often.
 */
export function tidyOnExit(tidy: () => void): () => void {
  if (chores.size === 0) setHooks('on');
  chores.add(tidy);
  return () => {
    if (chores.delete(tidy) && chores.size === 0) setHooks('off');
  };
}

export class Draft {
  readonly path: string;
  readonly descriptor: number;
  private readonly landing: string;
  private readonly release: () => void;
  private isPublished = false;
  private isOpen = true;

  constructor(
    private readonly out: string,
    private readonly protect: readonly string[] = [],
  ) {
    this.landing = landingPath(out);
    const name = `.edgestream-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`;
    this.path = join(dirname(this.landing), name);
    this.release = tidyOnExit(() => this.close());
    try {
      this.descriptor = fs.openSync(this.path, 'wx', modeOf(this.landing) ?? 0o666);
    } catch (error) {
      this.release();
      throw error;
    }
  }

  /** Puts the file in its place. It can still be appended to. */
  publish(): void {
    if (this.isPublished) return;
    // The umask may have taken bits off the mode that the draft was opened with.
    const mode = modeOf(this.landing);
    if (mode !== undefined && mode !== modeOf(this.path)) fs.fchmodSync(this.descriptor, mode);
    fs.fsyncSync(this.descriptor);
    checkOut(this.out, this.protect);
    fs.renameSync(this.path, this.landing);
    this.isPublished = true;
    this.release();
  }

  /** Removes the file unless it was published. */
  close(): void {
    if (!this.isOpen) return;
    this.isOpen = false;
    fs.closeSync(this.descriptor);
    if (!this.isPublished) fs.rmSync(this.path, { force: true });
    this.release();
  }
}

function modeOf(path: string): number | undefined {
  const stats = statOf(path);
  return stats && Number(stats.mode) & 0o777;
}
