// The checksum of zip. Node has it built in from 20.15.
import zlib from 'node:zlib';

const REVERSED_POLYNOMIAL = 0xedb88320;

const TABLE = Uint32Array.from({ length: 256 }, (_, sum) => {
  for (let bit = 0; bit < 8; bit++) sum = (sum >>> 1) ^ (sum & 1 ? REVERSED_POLYNOMIAL : 0);
  return sum;
});

export function crc32ByTable(bytes: Buffer, before: number): number {
  let sum = ~before;
  for (let i = 0; i < bytes.length; i++) sum = TABLE[(sum ^ bytes[i]) & 0xff] ^ (sum >>> 8);
  return ~sum >>> 0;
}

export const crc32: typeof crc32ByTable = zlib.crc32 ?? crc32ByTable;
