// A zip file's members. yauzl reads the directory, but verifies no checksum: that is done here.
import { isUtf8 } from 'node:buffer';
import { pipeline } from 'node:stream';
import zlib from 'node:zlib';
import yauzl, { type Entry, type ZipFile } from 'yauzl';
import { Refusal, brokenArchive } from '../faults.js';
import { type ArchiveFile, isOwnFault } from './archive-file.js';
import { BLOCK_BYTES, type ByteStream } from './byte-stream.js';
import { crc32 } from './crc32.js';
import { decompress } from './decompress.js';

const STORED = 0;
const DEFLATE = 8;
/** bzip2, zstd and xz, which lie in a zip file just as in files of their own. */
const SELF_DESCRIBING = [12, 93, 95];

const FILE_TYPE_BITS = 0o170000;
const SYMBOLIC_LINK = 0o120000;

class DirectoryReader extends yauzl.RandomAccessReader {
  constructor(private readonly archive: ArchiveFile) {
    super();
  }

  override read(
    buffer: Buffer,
    offset: number,
    length: number,
    position: number,
    done: (error: Error | null, count?: number) => void,
  ): void {
    const count = this.archive.file.read(position, length, buffer.subarray(offset)).length;
    setImmediate(done, null, count);
  }
}

function nameOf(entry: Entry): string {
  // Many writers use UTF-8 and omit the flag that says so.
  const { fileNameRaw, generalPurposeBitFlag, extraFields } = entry;
  const flags = isUtf8(fileNameRaw) ? generalPurposeBitFlag | 0x800 : generalPurposeBitFlag;
  return yauzl.getFileNameLowLevel(flags, fileNameRaw, extraFields, false);
}

function unpacked(entry: Entry, packed: ByteStream): AsyncIterable<Buffer> {
  const { compressionMethod: method } = entry;
  if (entry.isEncrypted()) throw new Refusal('it is encrypted; unpack it first');
  if (method === STORED) return packed;
  if (SELF_DESCRIBING.includes(method)) return decompress(packed);
  if (method !== DEFLATE)
    throw new Refusal(`it is packed by zip method ${method}; unpack it first`);
  const chunkSize = Math.min(BLOCK_BYTES, entry.uncompressedSize + zlib.constants.Z_MIN_CHUNK);
  // A failure reaches whoever reads the stream.
  return pipeline(packed, zlib.createInflateRaw({ chunkSize }), () => {});
}

async function* bytesOf(archive: ArchiveFile, zip: ZipFile, entry: Entry): ByteStream {
  try {
    const { fileDataStart } = await zip.readLocalFileHeaderPromise(entry, { minimal: true });
    let [length, checksum] = [0, 0];
    for await (const bytes of unpacked(entry, archive.range(fileDataStart, entry.compressedSize))) {
      length += bytes.length;
      if (length > entry.uncompressedSize) break;
      checksum = crc32(bytes, checksum);
      yield bytes;
    }
    if (length !== entry.uncompressedSize) throw brokenArchive('zip', false, 'wrong size');
    if (checksum !== entry.crc32) throw brokenArchive('zip', false, 'wrong checksum');
  } catch (error) {
    throw isOwnFault(error) ? error : brokenArchive('zip', false, error);
  }
}

export async function listZip(archive: ArchiveFile): Promise<void> {
  const options = { lazyEntries: true, autoClose: false, decodeStrings: false };
  try {
    const reader = new DirectoryReader(archive);
    const zip = await yauzl.fromRandomAccessReaderPromise(reader, archive.size, options);
    for await (const entry of zip.eachEntry()) {
      const name = nameOf(entry);
      const isLink = ((entry.externalFileAttributes >>> 16) & FILE_TYPE_BITS) === SYMBOLIC_LINK;
      const bytes = (): ByteStream => bytesOf(archive, zip, entry);
      const isFile = !isLink && !name.endsWith('/');
      archive.addEntry(name, entry.uncompressedSize, isFile ? bytes : undefined);
    }
  } catch (error) {
    if (isOwnFault(error)) throw error;
    // The directory is at the end.
    const isCutOff = /signature not found|comment length/i.test(String(error));
    throw brokenArchive('zip', isCutOff, error);
  }
}
