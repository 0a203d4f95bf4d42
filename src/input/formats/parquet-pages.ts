// The checksums that a Parquet writer may put on its pages. hyparquet does not look at them.
import { deserializeTCompactProtocol } from 'hyparquet/src/thrift.js';
import { crc32 } from '../bytes/crc32.js';

/** PageHeader in parquet.thrift, by field number. */
interface PageHeader {
  /** The bytes that follow, as stored. */
  field_3: number;
  /** Their CRC-32, signed. */
  field_4?: number;
  /** The header of a data page of version 1 or 2, which starts with its number of values. */
  field_5?: { field_1: number };
  field_8?: { field_1: number };
}

/** Whether every page of a column chunk with this many values is as written, as far as it says. */
export function arePagesSound(chunk: Buffer, values: number): boolean {
  const reader = { view: new DataView(chunk.buffer, chunk.byteOffset, chunk.length), offset: 0 };
  while (values > 0 && reader.offset < chunk.length) {
    const header = deserializeTCompactProtocol(reader) as unknown as PageHeader;
    const { field_3: length, field_4: checksum } = header;
    const page = chunk.subarray(reader.offset, (reader.offset += length));
    if (page.length !== length) return false;
    if (checksum !== undefined && crc32(page, 0) !== checksum >>> 0) return false;
    values -= (header.field_5 ?? header.field_8)?.field_1 ?? 0;
  }
  return true;
}
