import type { Machine } from './machine.js';
import { Neighborhood } from './neighborhood.js';
import type { RankedGraph } from './ranked-graph.js';

/** A search of one root after another, in turns that each take a millisecond or two. */
export abstract class Search<Piece> {
  protected readonly neighborhood: Neighborhood;
  private next = 0;
  private isInRoot = false;

  constructor(
    protected readonly graph: RankedGraph,
    protected readonly machine: Machine,
  ) {
    this.neighborhood = new Neighborhood(graph, machine);
  }

  /** Searches the roots at places `start` to `end - 1`. Yields after each turn. */
  *run(start: number, end: number): Generator<Piece | undefined, void> {
    for (this.next = start; this.next < end;) {
      this.machine.takeTurn(() => this.advance(end));
      yield this.takePiece(this.next === end);
    }
  }

  /** Sets the machine to work on a root, or returns false if the root has nothing to give. */
  protected abstract begin(root: number): boolean;

  /** Works until the fuel is spent. Returns true if the root is done. */
  protected abstract resume(root: number): boolean;

  /** What has been found and not yet given. It may be held back, except after the last turn. */
  protected abstract takePiece(isLast: boolean): Piece | undefined;

  private advance(end: number): void {
    while (this.next < end && !this.machine.mustPause) {
      this.isInRoot = (this.isInRoot || this.begin(this.next)) && !this.resume(this.next);
      if (!this.isInRoot) this.next++;
    }
  }
}
