// Writes a zip file in memory. The tests use it too.
import { crc32, deflateRawSync } from 'node:zlib';

/** Little-endian numbers, each as `[bytes, value]`. */
const fields = (...pairs) =>
  Buffer.concat(
    pairs.map(([bytes, value]) => {
      const field = Buffer.alloc(bytes);
      field.writeUIntLE(value, 0, bytes);
      return field;
    }),
  );

/** `claims` overrides what the directory says of each member. */
export function zipOf(members, claims = {}) {
  const [contents, directory] = [[], []];
  let offset = 0;
  for (const [path, content] of Object.entries(members)) {
    const [name, bytes] = [Buffer.from(path), Buffer.from(content)];
    const { method = 8, flags = 0, size = bytes.length } = claims;
    const packed = method === 0 ? bytes : deflateRawSync(bytes);
    const head = fields([2, 20], [2, flags], [2, method], [4, 0], [4, crc32(bytes)]);
    const sizes = fields([4, packed.length], [4, size], [2, name.length], [2, 0]);
    const local = Buffer.concat([fields([4, 0x04034b50]), head, sizes, name, packed]);
    const place = fields([6, 0], [4, 0], [4, offset]);
    directory.push(Buffer.concat([fields([4, 0x02014b50], [2, 20]), head, sizes, place, name]));
    contents.push(local);
    offset += local.length;
  }
  const [count, listing] = [directory.length, Buffer.concat(directory)];
  const end = fields([4, 0x06054b50], [4, 0], [2, count], [2, count], [4, listing.length]);
  return Buffer.concat([...contents, listing, end, fields([4, offset], [2, 0])]);
}
