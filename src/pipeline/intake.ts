// What a source learns from the pipeline that it feeds, so that nothing has to be said twice.
import type { Graph } from '../graph/graph.js';
import { pendingChunk } from '../input/placed-chunks.js';
import { type InputPosition, keyOf, upgraded, withPending } from '../input/position.js';
import type { RecordChunk } from '../input/records.js';
import { Trail } from '../input/trail.js';
import type { Gate } from './gate.js';
import { PairPacker } from './pairs.js';

export interface Intake {
  /** The source waits while any of these is held. */
  readonly gates: readonly Gate[];
  /** Whether a window, a step or events need each record's time. */
  readonly needsTimes: boolean;
  /** How far the inputs are in the graph already, if it is a checkpoint's. */
  readonly position: InputPosition | undefined;
}

/** Of the graphs of open checkpoints. */
export const storedPositionOf = new WeakMap<Graph, () => InputPosition>();

const askers = new WeakMap<RecordChunk, (intake: Intake) => void>();

/** By the gate of each `normalize`. */
const intakeBehind = new WeakMap<Gate, () => Intake>();

/**
 * Tells a source of its intake: at once, unless something asynchronous lies between them, and never
 * if there is none. `gates` are those that it was subscribed behind. A source that is subscribed
 * later, as in `concat`, has none, and asks by an empty chunk instead.
 */
export function findIntake(
  gates: readonly Gate[],
  send: (chunk: RecordChunk) => void,
  onFound: (intake: Intake) => void,
): void {
  const gate = gates.find((it) => intakeBehind.has(it));
  if (gate) return onFound({ ...intakeBehind.get(gate)!(), gates });
  const question = new PairPacker().take(false);
  askers.set(question, onFound);
  send(question);
}

/**
 * A file's last line without a line break is kept in the position, and not in the stored graph.
 * This counts it for good, ahead of a source that will not read it again.
 */
export function settledLineOf(position: InputPosition | undefined): RecordChunk | undefined {
  if (!position?.pending) return undefined;
  const { sources, pending } = upgraded(position);
  const records = { ...pendingChunk({ sources: [], pending })!, provisional: false };
  const end = pending!.after;
  const start = sources.find((source) => keyOf(source) === keyOf(end))!;
  return new Trail(sources, false).place({ records, start, end, bytesRead: 0 });
}

/** The answering side, for one subscription of `normalize`. */
export class IntakeDesk {
  private latest: RecordChunk | undefined;

  constructor(
    private readonly graph: Graph,
    private readonly gates: readonly Gate[],
    private readonly needsTimes: () => boolean,
  ) {
    intakeBehind.set(gates[0], () => this.intake);
  }

  /** Whether the chunk was a question, which has now been answered. */
  answers(chunk: RecordChunk): boolean {
    const asker = askers.get(chunk);
    if (asker) asker(this.intake);
    else if ('position' in chunk) this.latest = chunk;
    return asker !== undefined;
  }

  private get intake(): Intake {
    return { gates: this.gates, needsTimes: this.needsTimes(), position: this.position };
  }

  private get position(): InputPosition | undefined {
    const stored = storedPositionOf.get(this.graph)?.();
    const reached = stored && this.latest?.position;
    if (!reached) return stored;
    // A last line that an earlier source has given is in the graph, and must not be given again.
    return { sources: reached.sources.map((source) => withPending(source, reached.pending)) };
  }
}
