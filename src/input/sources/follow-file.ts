// Follows one path for good: through growth, renames, truncation and rewrites.
import { basename } from 'node:path';
import { POLL_MS } from '../bytes/byte-stream.js';
import { OpenFile, withFile } from '../bytes/open-file.js';
import type { ReadContext } from '../context.js';
import { FileChanged, Refusal } from '../faults.js';
import { IDLE, type Pieces, emptyPiece } from '../pieces.js';
import { type FileMark, type SourcePosition, hasBegun } from '../position.js';
import { readFile, topOf } from './file.js';
import type { Input } from './inputs.js';
import {
  type Age,
  ageBeforeMissed,
  ageOf,
  findMarked,
  generationsAfter,
  ifPresent,
  openGenerationAfter,
  statOf,
} from './rotation.js';

/** A writer that has not yet reopened its log gets one more look to finish with the old one. */
const LINGER_MS = POLL_MS / 2;

/** A file that was last written longer ago than this is not lingered over. */
const IN_USE_MS = 1000;

/** While the path has no new content, the folder is searched for generations this often. */
const SEARCH_MS = 500;

/** A generation that has been read to its end. */
interface Finished {
  readonly age: Age;
  readonly mark: FileMark;
}

const isAt = (path: string, file: OpenFile): boolean => String(statOf(path)?.ino) === file.inode;

/** Tells, at the end of an open file, whether more may still come to it. */
function watchForSuccessor(
  path: string,
  file: OpenFile,
  markNow: () => FileMark | undefined,
): () => boolean {
  let searchedAt = -Infinity;
  let quiet: { size: number; since: number } | undefined;
  return () => {
    if (isAt(path, file)) return true;
    const now = performance.now();
    const mark = markNow();
    // Replaced by a file that starts with the same content, as an editor or rsync does it.
    if (
      file.stat().nlink === 0n &&
      mark?.length &&
      ifPresent(() => withFile(path, (next) => next.holds(mark)))
    ) {
      throw new FileChanged();
    }
    // The writer has moved on only once it has written somewhere else.
    if (!quiet && !statOf(path)?.size) {
      if (now - searchedAt < SEARCH_MS) return true;
      searchedAt = now;
      if (generationsAfter(path, ageOf(file, path)).length === 0) return true;
    }
    const { size } = file;
    if (quiet?.size !== size) quiet = { size, since: now };
    const isInUse = Date.now() - Number(file.stat().mtimeMs) < IN_USE_MS;
    return isInUse && now - quiet.since < LINGER_MS;
  };
}

function openIfThere(path: string): OpenFile | undefined {
  try {
    if (statOf(path)?.isFile() === false) throw new Refusal('this is no longer a regular file');
    return new OpenFile(path);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
    throw error;
  }
}

class Follower {
  private position: SourcePosition | undefined;
  private finished: Finished | undefined;
  private hasChanged = false;

  constructor(
    private readonly input: Input,
    private readonly context: ReadContext,
  ) {
    this.position = input.from;
  }

  async *pieces(): Pieces {
    for (;;) {
      const marked = this.finished ? undefined : await this.findPosition();
      if (marked) {
        const from = this.position!;
        yield* this.read(marked, hasBegun(from) ? from : topOf(marked, from.path, from));
        continue;
      }
      let file = await this.openNext();
      if (!file) this.say('waiting for the file to appear');
      for (; !file; file = await this.openNext()) yield IDLE;
      if (this.finished) this.say(`rotated; going on with ${this.nameOf(file)}`);
      yield* this.read(file, topOf(file, this.input.path, this.position));
    }
  }

  private say(text: string): void {
    this.context.notice(`${this.input.name}: ${text}`);
  }

  private nameOf({ path }: OpenFile): string {
    return path === this.input.path ? 'the new file' : basename(path);
  }

  /** Opens the file that the position is in, or says that it is gone. */
  private async findPosition(): Promise<OpenFile | undefined> {
    const { path } = this.input;
    const mark = this.position?.file;
    if (!mark) return undefined;
    const file = await findMarked(path, mark, this.context.signal);
    const what = this.hasChanged
      ? 'truncated or rewritten'
      : 'rotated, truncated or rewritten while stopped';
    if (file && file.path !== path) {
      this.say(`${what}; finishing ${this.nameOf(file)} first`);
      return file;
    }
    if (mark.modified !== undefined) {
      const age = ageBeforeMissed(path, mark);
      this.finished = age && { age, mark };
      file?.close();
      return undefined;
    }
    if (!file) {
      this.say(
        `${what}, and the old content is not beside it, so there may be a gap; ` +
          'reading from the top into the same graph',
      );
    }
    return file;
  }

  private async openNext(): Promise<OpenFile | undefined> {
    const { finished, input, context } = this;
    // Opened ahead of the search, so that a rotation between the two cannot hide a generation.
    const current = openIfThere(input.path);
    let earlier: OpenFile | undefined;
    try {
      earlier =
        finished &&
        (await openGenerationAfter(input.path, finished.age, finished.mark, context.signal));
    } catch (error) {
      current?.close();
      throw error;
    }
    if (earlier) current?.close();
    return earlier ?? current;
  }

  private async *read(file: OpenFile, from: SourcePosition): Pieces {
    const { name, path } = this.input;
    const isCurrent = file.path === path;

    // Nothing writes to a copy, so it is done once it has been read.
    const isCopy = !isCurrent && hasBegun(from) && file.inode !== from.file?.inode;
    const waits = isCopy ? undefined : watchForSuccessor(path, file, () => this.position?.file);
    const how = { name: isCurrent ? name : file.path, lastLine: 'count', waits } as const;
    this.finished = undefined;
    this.position = from;
    try {
      if (isCurrent && !hasBegun(from)) yield emptyPiece(from, 0);
      for await (const piece of readFile(file, from, how, this.context)) {
        const isFirst = piece !== IDLE && this.position === from && isCurrent;
        // While the file was empty, a whole generation may have been copied out of it.
        if (isFirst && isAt(path, file) && ageBeforeMissed(path, from.file!))
          throw new FileChanged();
        if (piece !== IDLE) this.position = piece.end;
        yield piece;
      }
      this.finished = { age: ageOf(file, path), mark: file.wholeMark() };
    } catch (error) {
      if (!(error instanceof FileChanged)) throw error;
      this.hasChanged = true;
    } finally {
      file.close();
    }
  }
}

export const followFile = (input: Input, context: ReadContext): Pieces =>
  new Follower(input, context).pieces();
