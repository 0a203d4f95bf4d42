import type { ArchiveFile } from './archive-file.js';

/** Fills in the archive's members. Each kind's library is loaded only when it is met. */
export async function listArchive(kind: 'zip' | 'tar', archive: ArchiveFile): Promise<void> {
  if (kind === 'zip') await (await import('./zip.js')).listZip(archive);
  else await (await import('./tar.js')).listTar(archive);
}
