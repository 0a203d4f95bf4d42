// Where sources hand over to formats: bytes in, pieces out, whatever the bytes hold.
import type { OpenFile } from '../bytes/open-file.js';
import type { ReadContext } from '../context.js';
import type { Pieces } from '../pieces.js';
import type { SourcePosition } from '../position.js';
import { type TextInput, readText } from './text.js';

/** Where the layout `isWhole`, the bytes come from the top, whatever the position. */
export interface Content extends TextInput {
  /** Present where the bytes lie in a file just as they are, so that any can be read. */
  readonly file?: OpenFile;
  /** What identifies the input by all of its bytes, for content that is written whole. */
  wholeStamp(): Pick<SourcePosition, 'file' | 'compression'>;
}

export async function* readContent(
  content: Content,
  from: SourcePosition,
  context: ReadContext,
): Pieces {
  const { file, name } = content;
  const isParquet =
    context.settings.wishes.format === 'parquet' ||
    file?.read(0, 5).toString('latin1') === 'PAR1\x15';
  if (!file || !isParquet) return yield* readText(content, from, context);
  const { readParquet } = await import('./parquet.js');
  yield* readParquet({ name, file, stamp: content.wholeStamp() }, from, context);
}
