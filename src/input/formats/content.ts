// Where sources hand over to formats: bytes in, pieces out, whatever the bytes hold.
import { Allowance } from '../bytes/allowance.js';
import type { ByteStream } from '../bytes/byte-stream.js';
import type { OpenFile } from '../bytes/open-file.js';
import type { ReadContext } from '../context.js';
import type { Finding } from '../finding.js';
import { type Layout, isWhole } from '../layout.js';
import { IDLE, type Pieces } from '../pieces.js';
import type { SourcePosition } from '../position.js';
import { sniff } from './sniff.js';
import { type TextInput, readText } from './text.js';
import { type Whole, contextWith, storedLayout } from './whole.js';

/** Where the layout `isWhole`, the bytes come from the top, whatever the position. */
export interface Content extends TextInput {
  /** Present where the bytes lie in a file just as they are, so that any can be read. */
  readonly file?: OpenFile;
  /** What identifies the input by all of its bytes, for content that is written whole. */
  wholeStamp(): Pick<SourcePosition, 'file' | 'compression'>;
}

/** A followed file pauses where it ends. A pipe's pauses mean nothing. */
async function* withoutPauses(stream: ByteStream, isFile: boolean): ByteStream {
  for await (const bytes of stream) {
    if (bytes.length > 0) yield bytes;
    else if (isFile) return;
  }
}

/** Says the layout once, when all the layers have added to it. */
async function* announcing(
  { name, stamp }: Whole,
  context: ReadContext,
  read: (context: ReadContext) => Pieces,
): Pieces {
  let finding: Finding | undefined;
  let isSaid = false;
  const say = (layout: Layout): void => {
    context.announce(name, { ...finding, layout, compression: stamp.compression });
    isSaid = true;
  };
  const announce: ReadContext['announce'] = (part, found) => {
    if (isSaid) context.warnOfDoubts(part, found);
    else finding = found;
  };
  for await (const piece of read(contextWith(context, { announce }))) {
    if (!isSaid && piece !== IDLE) say(piece.end.layout!);
    yield piece;
  }
  if (!isSaid && finding) say(finding.layout);
}

export async function* readContent(
  content: Content,
  from: SourcePosition,
  context: ReadContext,
): Pieces {
  const stored = storedLayout(from);
  if (stored && !isWhole(stored)) return yield* readText(content, from, context);
  try {
    const isFollowedFile = content.isLive && content.stamp().file !== undefined;
    const { wishes } = context.settings;
    const { kind, bytes } = yield* sniff(content.bytes, wishes, stored, isFollowedFile);
    if (kind === 'text' && !stored) return yield* readText({ ...content, bytes }, from, context);

    const { name, file, like } = content;
    const stamp = content.wholeStamp();
    const bytesRead = (): number => content.bytesRead();
    const allowance = new Allowance(() => Math.max(stamp.file?.length ?? 0, bytesRead()));
    const unpacked = allowance.spendOn(withoutPauses(bytes, stamp.file !== undefined));
    const origin = { name, path: from.path, file, like, stamp, allowance, bytesRead, depth: 0 };
    const whole: Whole = { ...origin, bytes: unpacked };
    const { readWhole } = await import('./unwrap.js');
    yield* announcing(whole, context, (inner) => readWhole(kind, whole, from, inner));
  } finally {
    await content.bytes.return();
  }
}
