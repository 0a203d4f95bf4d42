// A zip or tar file is known by its own bytes, not its members', and cannot be read on from a
// member's offset. So one that comes later is searched for content that has been counted.
import { ArchiveFile, type Member } from '../bytes/archive-file.js';
import { headOf } from '../bytes/byte-stream.js';
import { decompress } from '../bytes/decompress.js';
import { Fingerprint, isSameMark } from '../bytes/fingerprint.js';
import type { Mark } from '../bytes/identity.js';
import { listArchive } from '../bytes/list-archive.js';
import { spool } from '../bytes/spool.js';
import { COMPANION_HEAD_BYTES } from '../detect/companions.js';
import type { Candidate } from './candidate.js';
import { TELLING_BYTES } from './housing.js';
import type { Entry } from './ledger.js';
import type { Scene } from './scene.js';

export interface PackedCopy {
  readonly member: string;
  readonly original: Entry;
  /** The archive holds that content and nothing else. */
  readonly isAll: boolean;
}

/** Whether the member's content is the marked one, goes on after it, or is neither. */
async function relationTo(member: Member, mark: Mark): Promise<'equal' | 'longer' | undefined> {
  const print = Fingerprint.thorough();
  for await (const bytes of decompress(member.bytes())) {
    const wanted = mark.length - print.length;
    print.extend(bytes.subarray(0, wanted));
    if (print.rulesOut(mark)) return undefined;
    if (bytes.length > wanted) return isSameMark(print.mark, mark) ? 'longer' : undefined;
  }
  return isSameMark(print.mark, mark) ? 'equal' : undefined;
}

async function search(
  { members }: ArchiveFile,
  isPeer: (entry: Entry) => boolean,
  { ledger }: Scene,
): Promise<PackedCopy | undefined> {
  for (const [name, member] of members) {
    const start = new Fingerprint();
    start.extend(await headOf(decompress(member.bytes()), COMPANION_HEAD_BYTES));
    for (const original of ledger.beginningLike(start.mark).filter(isPeer)) {
      if (!ledger.isBegun(original)) continue;
      const mark = ledger.counted(original).file!;
      const relation = await relationTo(member, mark);
      if (relation === 'equal' || (relation && mark.length >= TELLING_BYTES))
        return { member: name, original, isAll: relation === 'equal' && members.size === 1 };
    }
  }
  return undefined;
}

export async function packedCopyIn(
  file: Candidate,
  container: 'zip' | 'tar',
  isPeer: (entry: Entry) => boolean,
  scene: Scene,
): Promise<PackedCopy | undefined> {
  const { signal } = scene.context;
  const { compression } = await file.glance();
  const opened = file.open();
  let plain = opened;
  try {
    if (compression) plain = await spool(decompress(opened.bytes(new Fingerprint(), signal)));
    const archive = new ArchiveFile(plain, signal);
    await listArchive(container, archive);
    return await search(archive, isPeer, scene);
  } finally {
    if (plain !== opened) plain.close();
    file.release(opened);
  }
}
