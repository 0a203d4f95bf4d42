import { MAX_MEMBERS, MEMBER_BITS } from './layout.js';
import { MAX_CLIQUE_SIZE, type Machine } from './machine.js';
import type { RankedGraph } from './ranked-graph.js';
import { Search } from './search.js';

export interface CountQuery {
  readonly minSize: number;
  readonly maxSize: number;
  readonly perVertex: boolean;
}

/**
 * Runs of `vertex, held, pivots, count`: `count` times, the cliques of `held` given vertices and any
 * subset of `pivots` others. Counted per vertex, those cliques all hold `vertex`; else it is -1.
 */
export type Terms = Float64Array;
export const TERM_LENGTH = 4;

/** A turn adds far less than 2^53 divided by this to a count, so the tally's floats stay exact. */
const MAX_TURNS_PER_TALLY = 1024;

/** Without a size, cliques are counted from triangles up. */
export function countQuery(size: number | undefined, perVertex: boolean): CountQuery {
  return { minSize: size ?? 3, maxSize: size ?? MAX_CLIQUE_SIZE, perVertex };
}

export class CountSearch extends Search<Terms> {
  private terms = new Float64Array(64 * TERM_LENGTH);
  private length = 0;
  private turns = 0;
  private root = 0;
  private readonly keysAt = this.machine.indexOf('TERM_KEYS');

  constructor(
    graph: RankedGraph,
    machine: Machine,
    private readonly query: CountQuery,
  ) {
    super(graph, machine);
    const maxSize = Math.min(query.maxSize, MAX_CLIQUE_SIZE);
    machine.wasm.configureCount(Math.min(query.minSize, maxSize), maxSize, +query.perVertex);
  }

  protected begin(root: number): boolean {
    if (this.neighborhood.candidateCount(root) + 1 < this.query.minSize) return false;
    this.root = root;
    this.neighborhood.load(root);
    this.machine.wasm.beginCount();
    return true;
  }

  protected resume(): boolean {
    const isDone = this.machine.wasm.resumeCount() !== 0;
    if (isDone && this.query.perVertex) this.emptyTally();
    return isDone;
  }

  protected takePiece(isLast: boolean): Terms | undefined {
    const isDue = ++this.turns % MAX_TURNS_PER_TALLY === 0;
    if (isLast || isDue || this.machine.wasm.tallyIsFull()) this.emptyTally();
    if (this.length === 0) return undefined;
    const piece = this.terms.slice(0, this.length);
    this.length = 0;
    return piece;
  }

  private emptyTally(): void {
    const { wasm, ints } = this.machine;
    const { perVertex } = this.query;
    const termCount = wasm.tallyTerms();
    const columns = perVertex ? 1 + wasm.countMembers() : 1;
    const counts = new Float64Array(ints.buffer, wasm.tallyRows(), termCount * columns);
    for (let column = 0; column < columns; column++) {
      const vertex = perVertex ? this.vertexOf(column) : -1;
      for (let term = 0; term < termCount; term++) {
        const count = counts[term * columns + column];
        if (count > 0) this.push(vertex, ints[this.keysAt + term], count);
      }
    }
    wasm.clearTally();
    this.machine.spend(4 * counts.length);
  }

  private vertexOf(column: number): number {
    return column === 0 ? this.graph.vertexAt[this.root] : this.neighborhood.vertexOf(column - 1);
  }

  private push(vertex: number, key: number, count: number): void {
    if (this.length === this.terms.length) {
      const grown = new Float64Array(2 * this.length);
      grown.set(this.terms);
      this.terms = grown;
    }
    this.terms[this.length++] = vertex;
    this.terms[this.length++] = key >>> MEMBER_BITS;
    this.terms[this.length++] = key & MAX_MEMBERS;
    this.terms[this.length++] = count;
  }
}
