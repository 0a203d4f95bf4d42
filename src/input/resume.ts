// Matches a run's inputs with the sources of a checkpoint. Nothing is read until all of them fit.
import { basename, resolve, sep } from 'node:path';
import { InputError } from '../errors.js';
import { withFile } from './bytes/open-file.js';
import { named } from './faults.js';
import { Encoding } from './formats/encoding.js';
import { type Input, inputsOf } from './inputs.js';
import { type Wishes, requireAgreement } from './layout.js';
import { hasBegun, withPending } from './position.js';
import type { InputPosition, PendingLine, ReadOptions, SourcePosition } from './records.js';
import { findMarked, statOf } from './rotation.js';

/** A last line that was counted for good has grown, so the graph holds a record that never was. */
export class LineGrewError extends InputError {
  /** All that the graph came from is among this run's inputs, so it can be built again. */
  readonly canReread: boolean;

  constructor(file: string, line: number | undefined, canReread: boolean) {
    super(
      file,
      line,
      'this line had no line break when it was counted, and has grown since; ' +
        'start over with --fresh, or keep the graph and add the whole file again with --add-changed',
    );
    this.canReread = canReread;
  }
}

export interface Plan {
  readonly inputs: Input[];
  /** The stored sources, under the paths they have now. */
  readonly sources: SourcePosition[];
  /** The stored last line, if it is now to be counted for good instead of being read again. */
  readonly settles?: PendingLine;
}

function holds(input: Input, { file: mark, layout }: SourcePosition): boolean {
  if (!mark || input.inode === undefined || input.size < mark.length) return false;
  if (layout?.format === 'parquet' && mark.length > 0 && input.size !== mark.length) return false;
  try {
    return withFile(input.path, (file) => file.holds(mark));
  } catch (error) {
    throw named(error, input.name);
  }
}

/** Whether an input at another path is the source's file, moved or copied. */
function isElsewhere(input: Input, source: SourcePosition): boolean {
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

/** Whether the checkpoint is of this input: of its path, or of its content wherever that was. */
export function belongsTo(position: InputPosition, name: string): boolean {
  const sources = position.sources.map((source) => withPending(source, position.pending));
  const path = resolve(name);
  if (sources.some((source) => source.path === path || source.path.startsWith(path + sep)))
    return true;
  if (!sources.some(hasBegun)) return true;
  const inputs = inputsOf([name], true);
  return inputs.some((input) => sources.some((source) => isElsewhere(input, source)));
}

function lineHasGrown(input: Input, source: SourcePosition): boolean {
  if (source.lastBreak !== 'none' || input.size === source.file?.length) return false;
  if (source.compression) return true;
  const next = withFile(input.path, (file) => file.read(source.offset, 2));
  return !new Encoding(source.layout?.encoding).isBreakAt(next, 0);
}

function hasNothingNew({ kind, size, from }: Input): boolean {
  if (kind !== 'file' || !from) return kind === 'file' && size === 0;
  return (
    size === from.file?.length &&
    !from.pass &&
    (from.complete || (!from.compression && from.offset === size))
  );
}

class Matching {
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

/** Whether the pending line will be read again before anything else can go into the graph. */
async function rereadsPending(
  matching: Matching,
  inputs: Input[],
  follow: boolean,
): Promise<boolean> {
  const { after } = matching.pending!;
  const at = inputs.findIndex(({ path }) => path === after.path);
  if (at < 0) return false;
  if (!follow) {
    const isDone = (input: Input): boolean =>
      hasNothingNew({
        ...input,
        from: matching.intact.has(input.path) ? matching.sourceOf(input) : undefined,
      });
    return matching.intact.has(after.path) && inputs.slice(0, at).every(isDone);
  }
  const file = matching.intact.has(after.path)
    ? undefined
    : await findMarked(after.path, after.file!);
  file?.close();
  return file !== undefined || matching.intact.has(after.path);
}

export async function planReading(
  names: readonly string[],
  options: ReadOptions,
  wishes: Wishes,
): Promise<Plan> {
  const { follow = false, addChanged = false } = options;
  const found = inputsOf(names, follow);
  const matching = new Matching(found, options.from ?? { sources: [] });
  const { pending, intact } = matching;
  const settles = pending && !(await rereadsPending(matching, found, follow)) ? pending : undefined;
  const canReread = matching.sources.every(
    (source) =>
      !source.rotated && (intact.has(source.path) || !hasBegun(withPending(source, pending))),
  );

  const inputs = found.map((input): Input => {
    const stored = matching.sourceOf(input);
    if (!stored) return input;
    const oldPath = options.from!.sources[matching.slots.get(input.path)!].path;
    if (oldPath !== input.path && !input.folder) {
      options.onNotice?.(
        `${input.name}: the checkpoint has read this file as ${oldPath}; going on from there`,
      );
    }
    const from = withPending(stored, settles);
    const isIntact = intact.has(input.path);
    const hasGrown =
      isIntact && ((from !== stored && !holds(input, from)) || lineHasGrown(input, from));
    if (hasGrown && (canReread || !addChanged))
      throw new LineGrewError(input.name, from.lines, canReread);
    if (isIntact ? !hasGrown : follow) {
      try {
        if (hasBegun(from)) requireAgreement(from.layout!, wishes);
      } catch (error) {
        throw named(error, input.name);
      }
      return { ...input, from };
    }
    if (!addChanged) {
      throw new InputError(
        input.name,
        undefined,
        'the file no longer matches its checkpoint: it was truncated, rewritten or replaced; ' +
          'start over with --fresh, add it to the graph with --add-changed, or follow its rotation with --follow',
      );
    }
    options.onNotice?.(
      `${input.name}: changed since the checkpoint; adding it to the graph from the top`,
    );
    return { ...input, from: { path: input.path, offset: 0, rotated: true } };
  });
  return { inputs, sources: matching.sources, settles };
}
