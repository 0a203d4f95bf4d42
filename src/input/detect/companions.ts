// Files that lie beside the edges in a folder or an archive, and hold none.
import { basename } from 'node:path';

/** How much of a file's content `companionKindOf` wants. */
export const COMPANION_HEAD_BYTES = 16 << 10;

/** What the file is, as in "a README", or nothing if it may hold edges. `head` is decompressed. */
export function companionKindOf(path: string, head: Buffer): string | undefined {
  if (head.length === 0) return undefined;
  return /^(readme|licen[sc]e)\b/i.test(basename(path)) ? 'a README or a licence' : undefined;
}
