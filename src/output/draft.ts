// A file is written under a hidden name beside its place, and renamed once it is whole.
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { checkOut, landingPath, statOf } from './out-path.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const unfinished = new Set<Draft>();

function discardAll(): void {
  for (const draft of unfinished) draft.discard();
}

function dieCleanly(signal: NodeJS.Signals): void {
  // A command with a handler of its own decides what happens; the exit hook still tidies up.
  if (process.listenerCount(signal) > 1) return;
  discardAll();
  process.kill(process.pid, signal);
}

function setHooks(action: 'on' | 'off'): void {
  process[action]('exit', discardAll);
  for (const signal of SIGNALS) process[action](signal, dieCleanly);
}

/** While a draft exists signals are handled, so its writer must yield to the event loop often. */
export class Draft {
  readonly path: string;
  readonly descriptor: number;
  private readonly landing: string;
  private isOpen = true;

  constructor(
    private readonly out: string,
    private readonly protect: readonly string[] = [],
  ) {
    this.landing = landingPath(out);
    const name = `.edgestream-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`;
    this.path = join(dirname(this.landing), name);
    const replaced = statOf(this.landing);
    if (unfinished.size === 0) setHooks('on');
    unfinished.add(this);
    try {
      const mode = replaced ? Number(replaced.mode) & 0o777 : 0o666;
      this.descriptor = fs.openSync(this.path, 'wx', mode);
    } catch (error) {
      this.forget();
      throw error;
    }
  }

  /** Puts the file in its place. It can still be appended to. */
  publish(): void {
    if (!unfinished.has(this)) return;
    fs.fsyncSync(this.descriptor);
    checkOut(this.out, this.protect);
    fs.renameSync(this.path, this.landing);
    this.forget();
  }

  /** Closes the file, and removes it unless it was published. */
  discard(): void {
    if (this.isOpen) fs.closeSync(this.descriptor);
    this.isOpen = false;
    if (!unfinished.has(this)) return;
    fs.rmSync(this.path, { force: true });
    this.forget();
  }

  private forget(): void {
    unfinished.delete(this);
    if (unfinished.size === 0) setHooks('off');
  }
}
