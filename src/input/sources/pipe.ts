// Standard input and named pipes as sources. They are read once, and never resumed.
import { type Compression, decompress } from '../bytes/decompress.js';
import { openPipe, pipeBytes } from '../bytes/pipe.js';
import type { ReadContext } from '../context.js';
import { type Content, readContent } from '../formats/content.js';
import type { Pieces } from '../pieces.js';

export async function* readPipe(path: string, name: string, context: ReadContext): Pieces {
  let compression: Compression | undefined;
  let consumed = 0;
  const raw = pipeBytes(await openPipe(path), context.signal);
  const content: Content = {
    name,
    bytes: decompress(raw, (kind) => (compression = kind)),
    isLive: true,
    lastLine: 'count',
    consume: (bytes) => (consumed += bytes.length),
    stamp: () => ({ compression }),
    wholeStamp: () => ({ compression }),
    bytesRead: () => consumed,
  };
  yield* readContent(content, { path, offset: 0 }, context);
}
