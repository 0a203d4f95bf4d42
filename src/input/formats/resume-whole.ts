// Positions in content that cannot be entered in the middle. It is decoded from the top each time,
// and what an earlier run has counted is passed over. In these positions `records` and `declared`
// count what has been handed over, and `lines` counts the records and the bad lines together.
import type { ReadContext } from '../context.js';
import { type BadLine, Refusal, Stopped } from '../faults.js';
import { IDLE, type Piece, type Pieces } from '../pieces.js';
import type { SourcePosition } from '../position.js';
import type { RecordChunk } from '../records.js';
import { withAdvice } from './values.js';
import { type Whole, contextWith } from './whole.js';

interface Counts {
  records: number;
  bad: number;
  declared: number;
}

/** Records `from` to `to`, without bad lines or declared vertices. Unused text does no harm. */
function sliceOf(chunk: RecordChunk, from: number, to: number): RecordChunk {
  const { ends, text, textOffsets, times, lines, inputName, removals } = chunk;
  return {
    count: to - from,
    ends: ends.slice(2 * from, 2 * to),
    text,
    textOffsets,
    inputName,
    ...(times && { times: times.slice(from, to), lines: lines?.slice(from, to) }),
    ...(removals && { removals: removals.slice(from, to) }),
  };
}

class Tally {
  /** What the decoder has told of bad lines that are not yet accounted for, in order. */
  readonly faults: { name: string; line: number; bad: BadLine }[] = [];
  private readonly decoded: Counts = { records: 0, bad: 0, declared: 0 };
  private readonly counted: Counts;
  /** With `pass`, the bad lines and vertices ahead of each counted record are counted too. */
  private readonly countedBefore: number;

  constructor(
    private readonly whole: Whole,
    private readonly from: SourcePosition,
    private readonly context: ReadContext,
  ) {
    const { records = 0, lines = 0, declared = 0, pass = 0 } = from;
    this.counted = { records: records + pass, bad: lines - records, declared };
    this.countedBefore = records + pass;
  }

  /** What is new in a piece. */
  *sift({ records: chunk, end }: Piece): Generator<Piece> {
    const { decoded, counted, context } = this;
    const first = Math.min(chunk.count, Math.max(0, counted.records - decoded.records));
    const skippedAt: number[] = [];
    let last = chunk.count;
    let failure: Refusal | undefined;
    const faults = this.faults.splice(0, chunk.skippedAt?.length ?? 0);
    for (const [i, at] of (chunk.skippedAt ?? []).entries()) {
      const { name, line, bad } = faults[i];
      if (++decoded.bad <= counted.bad) continue;
      if (decoded.records + at < this.countedBefore) counted.bad++;
      else if (context.settings.skipsBadLines) {
        skippedAt.push(at - first);
        context.warnOfSkip(name, line, bad);
      } else {
        failure = new Refusal(withAdvice(bad, 'lines'), line);
        last = at;
        break;
      }
    }
    const vertices = this.newVertices(chunk, first, last);
    decoded.records += chunk.count;
    if (last > first || skippedAt.length > 0 || vertices) {
      const start = this.position(end);
      counted.records += last - first;
      counted.bad += skippedAt.length;
      counted.declared += vertices?.declared?.length ?? 0;
      const records = {
        ...sliceOf(chunk, first, last),
        ...vertices,
        ...(skippedAt.length > 0 && { skippedAt }),
      };
      yield { records, start, end: this.position(end), bytesRead: this.whole.bytesRead() };
    }
    if (failure) throw failure;
  }

  /** The vertices that are declared among records `first` to `last`, and not counted yet. */
  private newVertices(
    { declared, declaredAt }: RecordChunk,
    first: number,
    last: number,
  ): Partial<RecordChunk> | undefined {
    const { decoded, counted } = this;
    const places: number[] = [];
    const codes = declared?.filter((_, i) => {
      const at = declaredAt?.[i] ?? 0;
      if (++decoded.declared <= counted.declared || at > last) return false;
      if (decoded.records + at >= this.countedBefore) return places.push(Math.max(0, at - first));
      counted.declared++;
      return false;
    });
    return codes?.length ? { declared: codes, declaredAt: places } : undefined;
  }

  private position({ offset, layout }: SourcePosition): SourcePosition {
    const { path, rotated } = this.from;
    const { records, bad, declared } = this.counted;
    const counts = { lines: records + bad, records, declared: declared || undefined };
    return { path, rotated, offset, layout, ...counts, ...this.whole.stamp };
  }
}

/** `decode` gives all pieces from the top. It skips every bad line, and their fate is decided here. */
export async function* resumeWhole(
  whole: Whole,
  from: SourcePosition,
  context: ReadContext,
  decode: (context: ReadContext) => Pieces,
): Pieces {
  const tally = new Tally(whole, from, context);
  const skipping = contextWith(context, {
    settings: { ...context.settings, skipsBadLines: true },
    warnOfSkip: (name, line, bad) => void tally.faults.push({ name, line, bad }),
  });
  for await (const piece of decode(skipping)) {
    if (piece !== IDLE) yield* tally.sift(piece);
    if (context.signal?.aborted) throw new Stopped();
  }
}
