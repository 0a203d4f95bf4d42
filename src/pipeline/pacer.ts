// One chunk can hold thousands of reports. The pacer takes it a cut at a time and waits for the
// consumers in between, so that the graph, and its checkpoint, never run ahead of the reports.
import { canBeReadAgain, hasPosition } from '../input/placed-chunks.js';
import type { RecordChunk } from '../input/records.js';
import type { Batcher } from './batcher.js';
import { Gate } from './gate.js';
import type { PairChunk } from './pairs.js';

export class Pacer {
  /** Holds the source while a chunk is in hand. The source opens it for good when told to stop. */
  readonly gate = new Gate();
  private waiting: Promise<void> | undefined;
  private isCutShort = false;

  constructor(
    private readonly batcher: Batcher,
    private readonly consumers: Gate[],
  ) {}

  add(chunk: RecordChunk): void {
    this.inTurn(() => (this.isCutShort ? undefined : this.advance(chunk, this.batcher.add(chunk))));
  }

  /** Runs a step at once, or else after those that are waiting. */
  inTurn(step: () => Promise<void> | void): void {
    const work = this.waiting ? this.waiting.then(step) : step();
    if (!work) return;
    this.gate.hold();
    const waiting = work.then(() => {
      if (this.waiting === waiting) this.waiting = undefined;
      this.gate.release();
    });
    this.waiting = waiting;
  }

  private get heldGate(): Gate | undefined {
    return this.consumers.find((gate) => gate.isHeld);
  }

  private advance(chunk: PairChunk, cuts: Iterator<void>): Promise<void> | undefined {
    // Pushed pairs cannot be held back, and a provisional line is saved only whole.
    const canWait = chunk.isPulled || (hasPosition(chunk) && !chunk.provisional);
    if (canWait && this.heldGate) return this.finish(chunk, cuts);
    while (!cuts.next().done) {
      if (canWait && (this.heldGate || this.gate.isOpenForGood)) return this.finish(chunk, cuts);
    }
    return undefined;
  }

  private async finish(chunk: RecordChunk, cuts: Iterator<void>): Promise<void> {
    do {
      for (let gate; (gate = this.heldGate);) await gate.opened();
      this.isCutShort = this.gate.isOpenForGood && canBeReadAgain(chunk);
    } while (!this.isCutShort && !cuts.next().done);
  }
}
