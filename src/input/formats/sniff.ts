// Looks at the start of a stream to tell what it holds, and gives those bytes back.
import { ByteQueue, type ByteStream, NO_BYTES } from '../bytes/byte-stream.js';
import { type ContentKind, contentKindOf } from '../detect/content-kind.js';
import { refuseKnownBinary } from '../detect/signatures.js';
import { Refusal } from '../faults.js';
import { type Layout, isWhole } from '../layout.js';
import { IDLE } from '../pieces.js';
import type { Wishes } from '../wishes.js';

export interface Sniffed {
  readonly kind: ContentKind;
  /** All of the stream, from its first byte. */
  readonly bytes: ByteStream;
}

async function* rejoined(head: Buffer, rest: ByteStream, failure?: unknown): ByteStream {
  if (head.length > 0) yield head;
  if (failure) throw failure;
  yield* rest;
}

/** A flag that picks a part of something else would be without effect, and so mislead. */
function refuseIdleFlags(kind: ContentKind, head: Buffer, wishes: Wishes): void {
  if (kind === 'zip' || kind === 'tar' || head.length === 0) return;
  const lack =
    (wishes.member !== undefined && 'zip or tar archive; leave out --member') ||
    (wishes.sheet !== undefined && 'xlsx workbook; leave out --sheet') ||
    (wishes.format === 'xlsx' && 'xlsx workbook; check --input-format');
  if (!lack) return;
  refuseKnownBinary(head);
  throw new Refusal(`this is no ${lack}`);
}

/** Says IDLE while the stream pauses. `stored` is the layout of a run that is resumed. */
export async function* sniff(
  stream: ByteStream,
  wishes: Wishes,
  stored: Layout | undefined,
  isFollowedFile = false,
): AsyncGenerator<typeof IDLE, Sniffed> {
  // Lines may have been a JSON array's, so only a whole format tells what the bytes are.
  const isStoredWhole = stored && isWhole({ format: stored.format });
  const given = isStoredWhole ? { ...wishes, format: stored.format } : wishes;
  const queue = new ByteQueue();
  for (;;) {
    let next: IteratorResult<Buffer, void>;
    try {
      next = await stream.next();
    } catch (error) {
      // What a pipe gave before it was stopped must still be counted.
      return { kind: 'text', bytes: rejoined(queue.bytes, stream, error) };
    }
    const bytes = next.value ?? NO_BYTES;
    const isPause = !next.done && bytes.length === 0;
    const progress = next.done ? 'ended' : isPause && isFollowedFile ? 'resting' : 'flowing';
    // The first buffer mostly decides, and is then not copied.
    const isFirst = queue.length === 0;
    if (!isFirst) queue.push(bytes);
    const head = isFirst ? bytes : queue.bytes;
    const kind = contentKindOf(head, progress, given);
    if (kind) {
      refuseIdleFlags(kind, head, wishes);
      return { kind, bytes: rejoined(head, stream) };
    }
    if (isFirst) queue.push(bytes);
    if (isPause) yield IDLE;
  }
}
