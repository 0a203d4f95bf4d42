// A tar file's members. tar-stream reads the headers; the content is read from where it lies.
import { pipeline } from 'node:stream/promises';
import tar, { type Header } from 'tar-stream';
import { Refusal, brokenArchive } from '../faults.js';
import { type ArchiveFile, isOwnFault } from './archive-file.js';
import type { ByteStream } from './byte-stream.js';

const TAR_BLOCK_BYTES = 512;

/** tar-stream also says where the content starts. */
interface PlacedHeader extends Header {
  readonly byteOffset: number;
  readonly pax: Record<string, string> | null;
}

function addEntry(archive: ArchiveFile, { name, type, size, byteOffset, pax }: PlacedHeader): void {
  // tar-stream has no name for the type of an old sparse file.
  const isSparse = !type || Object.keys(pax ?? {}).some((key) => key.startsWith('GNU.sparse'));
  const isFile = type === 'file' || type === 'contiguous-file';
  const bytes = (): ByteStream => {
    if (!isSparse) return archive.range(byteOffset, size);
    throw new Refusal('it is stored as a sparse or special file; unpack it first');
  };
  archive.addEntry(name, size, isFile || isSparse ? bytes : undefined);
}

export async function listTar(archive: ArchiveFile): Promise<void> {
  const extract = tar.extract();
  let contentEnd = 0;
  extract.on('entry', (headers, content, next) => {
    const header = headers as PlacedHeader;
    contentEnd = header.byteOffset + header.size;
    try {
      addEntry(archive, header);
      content.on('end', next).resume();
    } catch (error) {
      next(error as Error);
    }
  });
  try {
    await pipeline(archive.range(0, archive.size), extract);
  } catch (error) {
    if (isOwnFault(error)) throw error;
    const isCutOff = /unexpected end/i.test(String(error));
    throw brokenArchive('tar', isCutOff, isCutOff ? undefined : 'a header is invalid');
  }
  // An archive that is cut between two members lacks only the zeros that end it.
  const last = archive.file.read(archive.size - TAR_BLOCK_BYTES, TAR_BLOCK_BYTES);
  if (archive.size < contentEnd + TAR_BLOCK_BYTES || last.some(Boolean))
    throw brokenArchive('tar', true);
}
