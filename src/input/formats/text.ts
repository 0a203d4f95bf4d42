// Reads one stream of text to its end: finds its layout unless that is known, then decodes it.
import { ByteQueue, type ByteStream, NO_BYTES } from '../bytes/byte-stream.js';
import type { ReadContext } from '../context.js';
import type { Finding } from '../finding.js';
import { LayoutFinder, type Moment } from '../detect/layout-finder.js';
import { refuseKnownBinary, sniffEncoding } from '../detect/signatures.js';
import { Refusal, Stopped } from '../faults.js';
import { type Layout } from '../layout.js';
import { IDLE, type Piece, type Pieces } from '../pieces.js';
import { type SourcePosition, hasBegun } from '../position.js';
import { wishesAfter } from '../wishes.js';
import { decoderFor } from './decoders.js';
import { Encoding } from './encoding.js';
import { LineCutter, type Origin, leadingZeros } from './line-cutter.js';

export interface TextInput extends Origin {
  /** From the offset of the position on. */
  readonly bytes: ByteStream;
  /** Bytes arrive over time, and what has arrived is wanted soon. */
  readonly isLive: boolean;
  /** What becomes of a last line without a line break. */
  readonly lastLine: 'count' | 'provisional' | 'hold';
  /** The layout of the file before this one, in a folder or a rotation. */
  readonly like?: Layout;
}

/** Enough to tell the encoding, and no more than the shortest record. */
const SNIFFED_BYTES = 4;

/** Gathers the start of a text until its layout is known. */
class Opening {
  readonly queue = new ByteQueue();
  /** Bytes ahead of the first line: zeros, a byte-order mark. */
  offset = 0;
  private finder: LayoutFinder | undefined;

  constructor(
    private readonly input: TextInput,
    private readonly from: SourcePosition,
    private readonly context: ReadContext,
  ) {}

  add(bytes: Buffer, moment: Moment): Finding | undefined {
    const { queue, input, from } = this;
    queue.push(bytes);
    if (this.finder) return this.finder.add(bytes, moment);
    // After copytruncate, a writer that keeps its offset leaves a hole of zeros.
    const zeros = leadingZeros(queue.bytes);
    if (zeros >= SNIFFED_BYTES && !from.file)
      throw new Refusal('this is binary data, not an edge list');
    if (zeros >= SNIFFED_BYTES || this.offset > 0) this.drop(zeros);
    if (queue.length < SNIFFED_BYTES && moment !== 'ended') return undefined;
    if (queue.length === 0 && this.offset > 0 && !from.rotated) {
      throw new Refusal('the file holds nothing but zero bytes');
    }
    refuseKnownBinary(queue.bytes);
    const { wishes: given } = this.context.settings;
    const wishes = from.rotated && input.like ? wishesAfter(input.like, given) : given;
    const { name, markBytes } = sniffEncoding(queue.bytes, wishes.encoding);
    this.drop(markBytes);
    if (queue.length === 0 && moment === 'ended') return undefined;
    const origin = { isLive: input.isLive, like: input.like, rotated: from.rotated };
    this.finder = new LayoutFinder(from.path, new Encoding(name), wishes, origin);
    return this.finder.add(queue.bytes, moment);
  }

  confirm(bytes: Buffer, moment: Moment): void {
    this.finder?.confirmWith(bytes, moment, this.input.name, this.context);
  }

  private drop(count: number): void {
    this.input.consume(this.queue.shift(count));
    this.offset += count;
  }
}

async function* momentsOf(input: TextInput): AsyncGenerator<[Buffer, Moment]> {
  try {
    for await (const bytes of input.bytes) yield [bytes, bytes.length > 0 ? 'flowing' : 'paused'];
  } catch (error) {
    // What a pipe gave cannot be read again, so lines that still await their layout must go in now.
    if (error instanceof Stopped && !input.stamp().file) yield [NO_BYTES, 'held'];
    throw error;
  }
  yield [NO_BYTES, input.lastLine === 'hold' ? 'held' : 'ended'];
}

export function warnOfEntries(
  end: Pick<SourcePosition, 'layout' | 'records'>,
  name: string,
  context: ReadContext,
): void {
  const { entries, hasCounts } = end.layout ?? {};
  const { records = 0 } = end;
  if (entries === undefined || records === entries || (records > entries && !hasCounts)) return;
  // Undirected graphs are often listed in both directions.
  if (records === 2 * entries) return;
  const causes = [
    records > entries && 'is something else below the edges?',
    records < entries && 'is the file cut off?',
    hasCounts && 'if that line is an edge, give --no-header',
  ];
  context.notice(
    `${name}: warning: the header promises ${entries} entries, but there are ${records}; ${causes.filter(Boolean).join(' ')}`,
  );
}

const holdsNothing = ({ records }: Piece): boolean =>
  records.count === 0 && !records.skippedAt && !records.declared;

export async function* readText(
  input: TextInput,
  from: SourcePosition,
  context: ReadContext,
): Pieces {
  const opening = new Opening(input, from, context);
  const open = async (start: SourcePosition, finding: Finding): Promise<LineCutter> => {
    const { layout } = finding;
    context.announce(input.name, { ...finding, compression: input.stamp().compression });
    return new LineCutter(input, await decoderFor(layout, start), context, start);
  };
  // Until a file has given something, no position is stored for it: it is detected anew next time.
  let isUnderWay = hasBegun(from);
  let reader = isUnderWay ? await open(from, { layout: from.layout! }) : undefined;

  for await (const [bytes, moment] of momentsOf(input)) {
    if (reader) {
      opening.confirm(bytes, moment);
      reader.queue.push(bytes);
    } else {
      const finding = opening.add(bytes, moment);
      if (finding)
        reader = await open({ ...from, offset: opening.offset, layout: finding.layout }, finding);
      reader?.queue.push(opening.queue.bytes);
    }
    for (const piece of reader?.drain() ?? []) {
      isUnderWay ||= !holdsNothing(piece);
      if (isUnderWay) yield piece;
      if (piece.records.declared && context.signal?.aborted) throw new Stopped();
    }
    if (moment === 'paused') yield IDLE;
  }

  if (!reader || input.lastLine === 'hold') return;
  const last = reader.finish();
  // A kept last line has room for records alone, so one that declares a vertex counts for good.
  if (last && (input.lastLine === 'count' || last.records.declared)) yield last;
  else if (last) {
    const start = isUnderWay ? last.start : from;
    yield { ...last, start, records: { ...last.records, provisional: true } };
  }
  warnOfEntries(reader.position, input.name, context);
}
