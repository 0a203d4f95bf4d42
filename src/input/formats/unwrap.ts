// Hands what is written whole to the reader of its kind, through any archives around it.
import { ArchiveFile } from '../bytes/archive-file.js';
import { listArchive } from '../bytes/list-archive.js';
import type { OpenFile } from '../bytes/open-file.js';
import { spool } from '../bytes/spool.js';
import type { ReadContext } from '../context.js';
import type { ContentKind } from '../detect/content-kind.js';
import { refuseKnownPackage } from '../detect/signatures.js';
import { Refusal } from '../faults.js';
import { IDLE, type Pieces } from '../pieces.js';
import type { SourcePosition } from '../position.js';
import { ArchiveReader } from './archive.js';
import { resumeWhole } from './resume-whole.js';
import { sniff } from './sniff.js';
import { type Whole, readAsText, storedLayout } from './whole.js';

const WORKBOOK_PART = 'xl/workbook.xml';

async function* readMember(member: Whole, from: SourcePosition, context: ReadContext): Pieces {
  try {
    const { kind, bytes } = yield* sniff(member.bytes, context.settings.wishes, storedLayout(from));
    yield* readWhole(kind, { ...member, bytes }, from, context);
  } finally {
    await member.bytes.return();
  }
}

async function* readArchive(
  kind: 'zip' | 'tar',
  outer: Whole,
  file: OpenFile,
  from: SourcePosition,
  context: ReadContext,
): Pieces {
  const archive = new ArchiveFile(file, context.signal);
  const whole = outer.file ? { ...outer, bytesRead: () => archive.position } : outer;
  await listArchive(kind, archive);
  if (kind === 'tar' || !archive.members.has(WORKBOOK_PART)) {
    if (kind === 'zip') refuseKnownPackage(archive.members);
    return yield* new ArchiveReader(whole, archive, kind, context).read(from, readMember);
  }
  if (context.settings.wishes.member !== undefined)
    throw new Refusal('this is a workbook; choose with --sheet, not --member');
  const { readWorkbook } = await import('./workbook/read-workbook.js');
  yield* readWorkbook(whole, archive, from, context);
}

/** These kinds are read from their ends or by their directories, so they need a file. */
async function* readByPosition(
  kind: 'zip' | 'tar' | 'columns',
  whole: Whole,
  from: SourcePosition,
  context: ReadContext,
): Pieces {
  const file = whole.file ?? (await spool(whole.bytes));
  try {
    if (kind !== 'columns') return yield* readArchive(kind, whole, file, from, context);
    // Row groups can be entered, so these keep positions of their own.
    const { readColumnar } = await import('./columnar.js');
    const pieces = readColumnar({ ...whole, file }, from, context);
    for await (const piece of pieces)
      yield whole.file || piece === IDLE ? piece : { ...piece, bytesRead: whole.bytesRead() };
  } finally {
    if (!whole.file) file.close();
  }
}

export async function* readWhole(
  kind: ContentKind,
  whole: Whole,
  from: SourcePosition,
  context: ReadContext,
): Pieces {
  if (kind === 'zip' || kind === 'tar' || kind === 'columns')
    return yield* readByPosition(kind, whole, from, context);
  const stored = storedLayout(from);
  yield* resumeWhole(whole, from, context, async function* (inner) {
    if (kind === 'text') return yield* readAsText(whole, stored, inner);
    const { readDocument } = await import('./documents/read-document.js');
    yield* readDocument(kind, whole, stored, inner);
  });
}
