// Which of a checkpoint's sources each input is: by its path, or by its content if it has moved.
import { basename } from 'node:path';
import { withFile } from '../bytes/open-file.js';
import { named } from '../faults.js';
import {
  type InputPosition,
  type PendingLine,
  type SourcePosition,
  hasBegun,
  withPending,
} from '../position.js';
import type { Input } from './inputs.js';
import { statOf } from './rotation.js';

/** Whether the input still holds what was read of the source. */
export function holds(input: Input, { file: mark, layout }: SourcePosition): boolean {
  if (!mark || input.inode === undefined || input.size < mark.length) return false;
  if (layout?.format === 'parquet' && mark.length > 0 && input.size !== mark.length) return false;
  try {
    return withFile(input.path, (file) => file.holds(mark));
  } catch (error) {
    throw named(error, input.name);
  }
}

/** Whether an input at another path is the source's file, moved or copied. */
export function isElsewhere(input: Input, source: SourcePosition): boolean {
  const { file, path } = source;
  if (!file || !hasBegun(source) || input.size < file.length) return false;
  // That one file starts with all of another is not enough: the other may be tiny.
  const isRelated =
    input.inode === file.inode ||
    input.size === file.length ||
    basename(path) === basename(input.path) ||
    (!input.folder && !statOf(path));
  return isRelated && holds(input, source);
}

export class Matching {
  readonly sources: SourcePosition[];
  pending: PendingLine | undefined;
  /** For each input's path, the place of its source. */
  readonly slots = new Map<string, number>();
  /** The inputs that still hold what was read of them. */
  readonly intact = new Set<string>();

  constructor(inputs: Input[], { sources, pending }: InputPosition) {
    this.sources = [...sources];
    this.pending = pending;
    const byPath = new Map(sources.map((source, slot) => [source.path, slot]));
    const free = new Set(sources.keys());
    const files = inputs.filter(({ kind }) => kind === 'file');
    for (const input of files) {
      const slot = byPath.get(input.path);
      if (slot !== undefined && this.isStillAt(input, sources[slot])) this.claim(input, slot, free);
    }
    for (const input of files.filter(({ path }) => !byPath.has(path))) {
      const slot = [...free].find((slot) =>
        isElsewhere(input, withPending(sources[slot], pending)),
      );
      if (slot !== undefined) this.claim(input, slot, free);
    }
    for (const { path } of files) {
      const slot = byPath.get(path);
      if (slot !== undefined && free.has(slot) && sources[slot].file) this.slots.set(path, slot);
    }
  }

  /** Whether all that is in the graph is still in this run's inputs. */
  get canReread(): boolean {
    const isAtHand = (source: SourcePosition): boolean =>
      this.intact.has(source.path) || !hasBegun(withPending(source, this.pending));
    return this.sources.every((source) => !source.rotated && isAtHand(source));
  }

  sourceOf({ path }: Input): SourcePosition | undefined {
    return this.sources[this.slots.get(path) ?? -1];
  }

  /** A pending line may have been mended, as long as enough comes before it to know the file by. */
  private isStillAt(input: Input, source: SourcePosition): boolean {
    return holds(input, hasBegun(source) ? source : withPending(source, this.pending));
  }

  private claim({ path }: Input, slot: number, free: Set<number>): void {
    const { pending } = this;
    if (pending?.after.path === this.sources[slot].path) {
      this.pending = { ...pending, after: { ...pending.after, path } };
    }
    this.sources[slot] = { ...this.sources[slot], path };
    this.slots.set(path, slot);
    this.intact.add(path);
    free.delete(slot);
  }
}
