// Follows a folder: new part files are read as they appear, and the others as they grow.
import { join } from 'node:path';
import { OpenFile, withFile } from '../bytes/open-file.js';
import type { ReadContext } from '../context.js';
import { FileChanged, named } from '../faults.js';
import type { Layout } from '../layout.js';
import { IDLE, type Pieces, emptyPiece } from '../pieces.js';
import { type SourcePosition, hasBegun } from '../position.js';
import { isPacked, readFile, topOf } from './file.js';
import { partsOf } from './folders.js';
import type { Input } from './inputs.js';
import { ifPresent, statOf } from './rotation.js';

/** A folder of thousands of parts is looked at less often: resting this many times as long. */
const REST_PER_SCAN = 50;

export async function* followFolder(folder: Input, parts: Input[], context: ReadContext): Pieces {
  const positions = new Map(
    parts.flatMap(({ path, from }) => (from ? [[path, from] as const] : [])),
  );
  /** What each part looked like when it was last read. */
  const looks = new Map<string, string>();
  let like: Layout | undefined;

  /** The position of a part that has been renamed to this path. */
  function movedTo(path: string, inode: string): SourcePosition | undefined {
    if (positions.get(path)?.file?.inode === inode) return undefined;
    const old = [...positions.values()].find(
      (source) => source.file?.inode === inode && hasBegun(source),
    );
    return old && ifPresent(() => withFile(path, (file) => file.holds(old.file!)))
      ? { ...old, path }
      : undefined;
  }

  async function* visit(path: string, name: string): Pieces {
    const file = ifPresent(() => new OpenFile(path));
    if (!file) return;
    try {
      const stored = positions.get(path);
      const isIntact = stored?.file && hasBegun(stored) && file.holds(stored.file);
      if (stored && hasBegun(stored) && !isIntact)
        context.notice(`${name}: truncated or rewritten; reading from the top into the same graph`);
      const how = { name, like, lastLine: isPacked(file, context) ? 'count' : 'hold' } as const;
      for await (const piece of readFile(
        file,
        isIntact ? stored : topOf(file, path, stored),
        how,
        context,
      )) {
        if (piece !== IDLE) positions.set(path, piece.end);
        yield piece;
      }
      like = positions.get(path)?.layout ?? like;
    } catch (error) {
      if (!(error instanceof FileChanged)) throw named(error, name);
    } finally {
      file.close();
    }
  }

  for (;;) {
    const started = performance.now();
    const changed = (ifPresent(() => partsOf(folder.path)) ?? []).flatMap((part) => {
      const path = join(folder.path, part);
      const stat = statOf(path);
      const look = `${stat?.ino} ${stat?.size} ${stat?.ctimeNs}`;
      if (!stat || looks.get(path) === look) return [];
      looks.set(path, look);
      return [{ path, name: join(folder.name, part), moved: movedTo(path, String(stat.ino)) }];
    });
    const restUntil =
      performance.now() + (changed.length > 0 ? 0 : REST_PER_SCAN * (performance.now() - started));
    for (const { path, moved } of changed) {
      if (moved) yield emptyPiece(positions.set(path, moved).get(path)!, 0);
    }
    for (const { path, name } of changed) yield* visit(path, name);
    do yield IDLE;
    while (performance.now() < restUntil);
  }
}
