// Text for the local commands' reader: a whole file, or a split of one.
import { BLOCK_BYTES, type ByteStream } from '../../input/bytes/byte-stream.js';
import type { OpenFile } from '../../input/bytes/open-file.js';
import { FileChanged } from '../../input/faults.js';
import { Byte } from '../../input/formats/ascii.js';
import { Encoding } from '../../input/formats/encoding.js';
import type { TextInput } from '../../input/formats/text.js';
import type { Layout } from '../../input/layout.js';
import { MAX_LINE_BYTES } from '../../input/limits.js';
import type { SourcePosition } from '../../input/position.js';

/** How far past a split's end its last line can reach, with a break of two bytes. */
export const OVERRUN_BYTES = MAX_LINE_BYTES + 2;

/** Whether a line means the same without those above it, and can be found by its bytes. */
export const canSplit = ({ format, encoding }: Layout): boolean =>
  ['edges', 'konect', 'jsonl'].includes(format) && new Encoding(encoding).unit === 1;

/** Where the line after the first break from `offset` on starts. Nothing if no break is near. */
export function lineStartAfter(file: OpenFile, offset: number): number | undefined {
  const bytes = file.read(offset, OVERRUN_BYTES);
  const at = new Encoding().firstBreak(bytes.subarray(0, OVERRUN_BYTES - 1));
  if (at < 0) return bytes.length < OVERRUN_BYTES ? offset + bytes.length : undefined;
  return offset + at + (bytes[at] === Byte.Cr && bytes[at + 1] === Byte.Lf ? 2 : 1);
}

export async function* bytesOf(
  file: OpenFile,
  start = 0,
  end = file.size,
  blockBytes = BLOCK_BYTES,
): ByteStream {
  const block = Buffer.allocUnsafe(blockBytes);
  for (let at = start; at < end; at += blockBytes) {
    const length = Math.min(blockBytes, end - at);
    if (file.read(at, length, block).length < length) throw new FileChanged();
    yield block.subarray(0, length);
  }
}

/** Nothing is resumed on Spark, so positions need not say what they are of. */
export const textInput = (name: string, bytes: ByteStream, like?: Layout): TextInput => ({
  name,
  bytes,
  like,
  isLive: false,
  lastLine: 'count',
  consume() {},
  stamp: () => ({}),
  bytesRead: () => 0,
});

/** The top of a file. The reader tells a file, which may open with zeros, from a pipe by its mark. */
export const topOf = (name: string): SourcePosition => ({
  path: name,
  offset: 0,
  file: { length: 0, head: '', tail: '', inode: '' },
});
