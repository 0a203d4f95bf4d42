import type { Machine } from './machine.js';
import type { RankedGraph } from './ranked-graph.js';
import { Search } from './search.js';

/** Cliques one after another: each is its size, then its vertices in rising order. */
export type CliqueList = Int32Array;

/** How many cliques there are of each size, from 0. */
export type SizeCounts = Int32Array;

/** A turn ends once its cliques take this many numbers, which bounds a page of rows. */
const PIECE_LENGTH = 1 << 14;

/** Up to this size, insertion beats the call to the built-in sort. */
const MAX_INSERTION_SORT = 48;

export function* cliquesIn(list: CliqueList): Generator<Int32Array, void> {
  for (let at = 0; at < list.length; at += 1 + list[at]) {
    yield list.subarray(at + 1, at + 1 + list[at]);
  }
}

abstract class MaximalSearch<Piece> extends Search<Piece> {
  constructor(
    graph: RankedGraph,
    machine: Machine,
    private readonly minSize: number,
  ) {
    super(graph, machine);
    machine.wasm.configureMaximal(minSize, +(this instanceof MaximalListSearch));
  }

  protected begin(root: number): boolean {
    if (this.neighborhood.candidateCount(root) + 1 < this.minSize) return false;
    const excludedRows = this.neighborhood.loadWithExcluded(root);
    if (excludedRows < 0) return false;
    this.machine.wasm.beginMaximal(excludedRows);
    return true;
  }
}

export class MaximalCountSearch extends MaximalSearch<SizeCounts> {
  private readonly countsAt = this.machine.indexOf('SIZE_COUNTS');
  private largest = 0;

  protected resume(root: number): boolean {
    this.largest = Math.max(this.largest, this.neighborhood.candidateCount(root) + 1);
    return this.machine.wasm.resumeMaximal() !== 0;
  }

  protected takePiece(): SizeCounts {
    const counts = this.machine.ints.subarray(this.countsAt, this.countsAt + this.largest + 1);
    const piece = counts.slice();
    counts.fill(0);
    this.largest = 0;
    return piece;
  }
}

export class MaximalListSearch extends MaximalSearch<CliqueList> {
  private readonly foundAt = this.machine.indexOf('FOUND');
  private list = new Int32Array(0);
  private length = 0;

  protected resume(root: number): boolean {
    const isDone = this.machine.wasm.resumeMaximal() !== 0;
    this.collect(this.graph.vertexAt[root]);
    if (this.length >= PIECE_LENGTH) this.machine.pause();
    return isDone;
  }

  protected takePiece(): CliqueList | undefined {
    const piece = this.length > 0 ? this.list.slice(0, this.length) : undefined;
    this.length = 0;
    return piece;
  }

  private collect(rootVertex: number): void {
    const end = this.foundAt + this.machine.wasm.takeFound();
    const { ints } = this.machine;
    // Each clique gains one number, its root, so at most doubles.
    const needed = this.length + 2 * (end - this.foundAt);
    if (needed > this.list.length) {
      const grown = new Int32Array(2 * needed);
      grown.set(this.list);
      this.list = grown;
    }
    const { list } = this;
    for (let at = this.foundAt; at < end; at += ints[at]) {
      const size = ints[at];
      const start = this.length + 1;
      list[start - 1] = size;
      list[start] = rootVertex;
      for (let i = 1; i < size; i++) list[start + i] = this.neighborhood.vertexOf(ints[at + i]);
      this.length = start + size;
      sort(list, start, this.length);
    }
  }
}

function sort(list: Int32Array, start: number, end: number): void {
  if (end - start > MAX_INSERTION_SORT) return void list.subarray(start, end).sort();
  for (let i = start + 1; i < end; i++) {
    const vertex = list[i];
    let to = i;
    for (; to > start && list[to - 1] > vertex; to--) list[to] = list[to - 1];
    list[to] = vertex;
  }
}
