// Matches a run's inputs with the sources of a checkpoint. Nothing is read until all of them fit.
import { resolve, sep } from 'node:path';
import { InputError } from '../../errors.js';
import { withFile } from '../bytes/open-file.js';
import { Refusal, named } from '../faults.js';
import { Encoding } from '../formats/encoding.js';
import {
  type InputPosition,
  type PendingLine,
  type SourcePosition,
  hasBegun,
  withPending,
} from '../position.js';
import type { ReadOptions } from '../records.js';
import { type Wishes, requireAgreement } from '../wishes.js';
import { type Input, inputsOf } from './inputs.js';
import { Matching, holds, isElsewhere } from './matching.js';
import { findMarked } from './rotation.js';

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

/** Where an input that has a source goes on from. Throws if it cannot. */
function startOf(
  input: Input,
  matching: Matching,
  settles: PendingLine | undefined,
  options: ReadOptions,
): SourcePosition {
  const { name, path } = input;
  const stored = matching.sourceOf(input)!;
  const from = withPending(stored, settles);
  if (matching.intact.has(path)) {
    const isLineIntact = (from === stored || holds(input, from)) && !lineHasGrown(input, from);
    if (isLineIntact) return from;
    const { canReread } = matching;
    if (canReread || !options.addChanged) throw new LineGrewError(name, from.lines, canReread);
  } else if (options.follow) return from;
  else if (!options.addChanged) {
    throw new Refusal(
      'the file no longer matches its checkpoint: it was truncated, rewritten or replaced; ' +
        'start over with --fresh, add it to the graph with --add-changed, ' +
        'or follow its rotation with --follow',
    );
  }
  options.onNotice?.(`${name}: changed since the checkpoint; adding it to the graph from the top`);
  return { path, offset: 0, rotated: true };
}

export async function planReading(
  names: readonly string[],
  options: ReadOptions,
  wishes: Wishes,
): Promise<Plan> {
  const { follow = false, from: position = { sources: [] } } = options;
  const found = inputsOf(names, follow);
  const matching = new Matching(found, position);
  const { pending } = matching;
  const settles = pending && !(await rereadsPending(matching, found, follow)) ? pending : undefined;
  const inputs = found.map((input): Input => {
    const slot = matching.slots.get(input.path);
    if (slot === undefined) return input;
    const { path } = position.sources[slot];
    if (path !== input.path && !input.folder) {
      options.onNotice?.(`${input.name}: the checkpoint has read this file as ${path}; going on`);
    }
    try {
      const from = startOf(input, matching, settles, options);
      if (hasBegun(from)) requireAgreement(from.layout!, wishes);
      return { ...input, from };
    } catch (error) {
      throw named(error, input.name);
    }
  });
  return { inputs, sources: matching.sources, settles };
}
