// Compression is told by content. Each decompressor is pulled, so its memory is bounded.
import { type ByteStream, NO_BYTES } from './byte-stream.js';
import type { Compression } from './identity.js';

export const MAGIC_BYTES = 10;

export function compressionOf(head: Buffer): Compression | undefined {
  const hex = head.toString('hex', 0, MAGIC_BYTES);
  if (hex.startsWith('1f8b')) return 'gzip';
  if (/^425a683[1-9](314159265359|177245385090)/.test(hex)) return 'bzip2';
  if (hex.startsWith('fd377a585a00')) return 'xz';
  return /^(28b52ffd|5.2a4d18)/.test(hex) ? 'zstd' : undefined;
}

const DECOMPRESSORS = {
  gzip: async () => (await import('./gzip.js')).gunzip,
  bzip2: async () => (await import('./bzip2.js')).bunzip2,
  zstd: async () => (await import('./zstd.js')).unzstd,
  xz: async () => (await import('./xz.js')).unxz,
};

/** The stream's content, decompressed if it needs to be. `onKind` is told before the first byte. */
export async function* decompress(
  raw: ByteStream,
  onKind?: (kind: Compression) => void,
): ByteStream {
  try {
    let head = NO_BYTES;
    // No magic number starts with a whole line of text, so a slow feed is not kept waiting.
    while (head.length < MAGIC_BYTES && !head.includes('\n') && !head.includes('\r')) {
      const { done, value } = await raw.next();
      if (done) break;
      if (value.length === 0) yield value;
      head = Buffer.concat([head, value]);
    }
    const whole = (async function* (): ByteStream {
      if (head.length > 0) yield head;
      yield* raw;
    })();
    const kind = compressionOf(head);
    if (kind) onKind?.(kind);
    yield* kind ? (await DECOMPRESSORS[kind]())(whole) : whole;
  } finally {
    await raw.return();
  }
}
