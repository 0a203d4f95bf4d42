// The position of all sources as the pieces go by. A piece costs the same however many there are.
import { ChunkBuilder, plainRecords } from './chunk-builder.js';
import type { Piece } from './pieces.js';
import { type InputPosition, type SourcePosition, keyOf } from './position.js';
import type { PlacedChunk } from './placed-chunks.js';
import type { RecordChunk } from './records.js';

type Key = ReturnType<typeof keyOf>;
type Sources = Map<Key, SourcePosition>;
type Step = readonly [Key, SourcePosition | undefined];

/** Steps are folded into the base once they outnumber its sources by this. */
const SPARE_STEPS = 64;

function after(base: Sources, steps: readonly Step[]): Sources {
  const sources = new Map(base);
  for (const [key, source] of steps) {
    if (source) sources.set(key, source);
    else sources.delete(key);
  }
  return sources;
}

export class Trail {
  // Neither is changed but by appending, so that earlier chunks keep their positions.
  private base: Sources;
  private steps: Step[] = [];

  constructor(
    sources: readonly SourcePosition[],
    private readonly canBeReadAgain: boolean,
  ) {
    this.base = new Map(sources.map((source) => [keyOf(source), source]));
  }

  /** A chunk of no records, at the present position. */
  here(paused?: true): PlacedChunk {
    return this.placed({ ...new ChunkBuilder().take(), paused });
  }

  place({ records, start, end, changes, cutAt }: Piece): PlacedChunk {
    if (this.steps.length > this.base.size + SPARE_STEPS)
      [this.base, this.steps] = [after(this.base, this.steps), []];
    for (const step of changes ?? []) this.steps.push(step);
    if (changes) return this.here();
    const key = keyOf(end);
    this.steps.push([key, records.provisional ? start : end]);
    const sourcesWith = this.snapshot();
    if (records.provisional) {
      const pending = { records: plainRecords(records), skippedAt: records.skippedAt, after: end };
      return this.placed(records, () => ({ sources: sourcesWith() }), { pending });
    }
    return this.placed(records, (count) => {
      if (cutAt) return { sources: sourcesWith([key, cutAt(count)]) };
      // The marks of the chunk's end cover the records to pass over, so a change in them is noticed.
      const { file, archive, compression, layout } = end;
      const pass = (start.pass ?? 0) + count;
      return {
        sources: sourcesWith([key, { ...start, pass, file, archive, compression, layout }]),
      };
    });
  }

  private snapshot(): (...more: Step[]) => SourcePosition[] {
    const { base, steps } = this;
    const { length } = steps;
    return (...more) => [...after(base, steps.slice(0, length).concat(more)).values()];
  }

  private placed(
    records: RecordChunk,
    cutAt?: PlacedChunk['cutAt'],
    rest?: Pick<InputPosition, 'pending'>,
  ): PlacedChunk {
    const sources = this.snapshot();
    let position: InputPosition | undefined;
    const chunk = {
      ...records,
      canBeReadAgain: this.canBeReadAgain,
      get position() {
        return (position ??= { sources: sources(), ...rest });
      },
    };
    // Not enumerable, so that a chunk can still be sent to another thread.
    return Object.defineProperty(chunk, 'cutAt', { value: cutAt });
  }
}
