// The client's codecs, and the two that it lacks on Node 20: zstd, and snappy as Java frames it.
import { compressionsAlgorithms } from '@platformatic/kafka';
import { decompress as unzstd } from 'fzstd';
import { bufferOf } from '../../formats/columns.js';

const { gzip, snappy, lz4, zstd } = compressionsAlgorithms;

const JAVA_SNAPPY = Buffer.from('\x82SNAPPY\0', 'latin1');
const JAVA_SNAPPY_HEADER_BYTES = 16;

function unsnappy(bytes: Buffer): Buffer {
  if (!JAVA_SNAPPY.equals(bytes.subarray(0, JAVA_SNAPPY.length)))
    return snappy.decompressSync(bytes);
  const blocks: Buffer[] = [];
  for (let at = JAVA_SNAPPY_HEADER_BYTES; at < bytes.length;) {
    const end = at + 4 + bytes.readUInt32BE(at);
    blocks.push(snappy.decompressSync(bytes.subarray(at + 4, end)));
    at = end;
  }
  return Buffer.concat(blocks);
}

/** By the lowest three bits of a batch's attributes. */
export const CODECS: readonly ((bytes: Buffer) => Buffer)[] = [
  (bytes) => bytes,
  gzip.decompressSync,
  unsnappy,
  lz4.decompressSync,
  zstd.available ? zstd.decompressSync : (bytes) => bufferOf(unzstd(bytes)),
];
