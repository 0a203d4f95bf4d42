// Standard input and named pipes as sources. They are read once, and never resumed.
import { counted } from '../bytes/byte-stream.js';
import { decompress } from '../bytes/decompress.js';
import type { Compression } from '../bytes/identity.js';
import { openPipe, pipeBytes } from '../bytes/pipe.js';
import type { ReadContext } from '../context.js';
import { type Content, readContent } from '../formats/content.js';
import type { Pieces } from '../pieces.js';

export async function* readPipe(path: string, name: string, context: ReadContext): Pieces {
  let compression: Compression | undefined;
  let bytesRead = 0;
  const raw = counted(
    pipeBytes(await openPipe(path), context.signal),
    (count) => (bytesRead += count),
  );
  const content: Content = {
    name,
    bytes: decompress(raw, (kind) => (compression = kind)),
    isLive: true,
    lastLine: 'count',
    consume: () => {},
    stamp: () => ({ compression }),
    wholeStamp: () => ({ compression }),
    bytesRead: () => bytesRead,
  };
  yield* readContent(content, { path, offset: 0 }, context);
}
