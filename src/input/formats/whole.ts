// Content that is written whole, as its readers get it.
import type { Allowance } from '../bytes/allowance.js';
import type { ByteStream } from '../bytes/byte-stream.js';
import type { OpenFile } from '../bytes/open-file.js';
import type { ReadContext } from '../context.js';
import { Refusal } from '../faults.js';
import type { Layout } from '../layout.js';
import { IDLE, type Pieces } from '../pieces.js';
import { type SourcePosition, hasBegun } from '../position.js';
import type { Wishes } from '../wishes.js';
import { readText } from './text.js';

export interface Whole {
  readonly name: string;
  /** Its own path, or its name in an archive. Detection takes hints from the ending. */
  readonly path: string;
  /** From the top to the end, with no pauses. */
  readonly bytes: ByteStream;
  /** Present where the bytes lie in a file just as they are. */
  readonly file?: OpenFile;
  /** The layout of the part before this one. */
  readonly like?: Layout;
  /** These three are of the outermost input. */
  readonly stamp: Pick<SourcePosition, 'file' | 'compression'>;
  readonly allowance: Allowance;
  bytesRead(): number;
  /** How many archives lie around it. */
  readonly depth: number;
}

/** The layout to go on with. Before anything is read, a position's is that of an earlier file. */
export const storedLayout = (from: SourcePosition): Layout | undefined =>
  hasBegun(from) ? from.layout : undefined;

/** The same context but for these. */
export const contextWith = (context: ReadContext, changes: Partial<ReadContext>): ReadContext =>
  Object.assign(Object.create(context), changes);

export const withWishes = (context: ReadContext, changes: Partial<Wishes>): ReadContext =>
  contextWith(context, {
    settings: { ...context.settings, wishes: { ...context.settings.wishes, ...changes } },
  });

/** The same pieces, with each position changed. `change` is given the layout of the piece's end. */
export async function* mapPositions(
  pieces: Pieces,
  change: (position: SourcePosition, layout: Layout) => SourcePosition,
): Pieces {
  for await (const piece of pieces) {
    if (piece === IDLE) continue;
    const layout = piece.end.layout!;
    yield { ...piece, start: change(piece.start, layout), end: change(piece.end, layout) };
  }
}

/** Says in a refusal which member or sheet it is about. It stays the same kind of refusal. */
export async function* inPart(part: string, pieces: Pieces): Pieces {
  try {
    yield* pieces;
  } catch (error) {
    if (error instanceof Refusal) error.message = `in ${part}: ${error.message}`;
    throw error;
  }
}

/** Reads the bytes as lines, from the top. Without a layout, it is detected. */
export function readAsText(
  { name, path, bytes, like, stamp, bytesRead }: Whole,
  layout: Layout | undefined,
  context: ReadContext,
): Pieces {
  const origin = { name, bytesRead, consume: () => {}, stamp: () => stamp };
  // A position that has begun makes readText take its layout, instead of finding one.
  const top = layout ? { path, offset: 1, layout } : { path, offset: 0 };
  return readText({ ...origin, bytes, like, isLive: false, lastLine: 'count' }, top, context);
}
