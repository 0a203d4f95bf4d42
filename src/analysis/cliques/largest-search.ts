import type { Machine } from './machine.js';
import type { RankedGraph } from './ranked-graph.js';
import { Search } from './search.js';

export interface Find {
  readonly merit: bigint;
  /** In rising order. */
  readonly vertices: Int32Array;
}

/** The larger clique is better, then the earlier root: an order that no timing can change. */
export function meritOf(size: number, root: number): bigint {
  return (BigInt(size) << 32n) - BigInt(root);
}

/** The clique that the first places form. In degeneracy order it is seldom far from the largest. */
export function leadingClique({ vertexAt, starts }: RankedGraph): Find {
  let size = 0;
  while (size < vertexAt.length && starts[size + 1] - starts[size] === size) size++;
  return { merit: meritOf(size, 0), vertices: vertexAt.slice(0, size).sort() };
}

/** Gives cliques better than `best[0]`, a merit that the threads share and raise. */
export class LargestSearch extends Search<Find> {
  private readonly pathAt = this.machine.indexOf('PATH');
  private find: Find | undefined;
  private bestSize = 0;
  private bestRoot = 0;

  constructor(
    graph: RankedGraph,
    machine: Machine,
    private readonly best: BigInt64Array,
  ) {
    super(graph, machine);
    this.readBest();
  }

  protected begin(root: number): boolean {
    if (this.neighborhood.candidateCount(root) + 1 < this.sizeWanted(root)) return false;
    this.neighborhood.load(root);
    this.machine.wasm.beginLargest(this.sizeWanted(root));
    return true;
  }

  protected resume(root: number): boolean {
    const isDone = this.machine.wasm.resumeLargest(this.sizeWanted(root)) !== 0;
    const size = this.machine.wasm.takeLargest();
    if (size > 0) {
      const path = this.machine.ints.subarray(this.pathAt, this.pathAt + size);
      const vertices = path.map((member, i) =>
        i === 0 ? this.graph.vertexAt[root] : this.neighborhood.vertexOf(member),
      );
      this.find = { merit: meritOf(size, root), vertices: vertices.sort() };
      this.raiseBest(this.find.merit);
    }
    return isDone;
  }

  protected takePiece(): Find | undefined {
    const { find } = this;
    this.find = undefined;
    this.readBest();
    return find;
  }

  private sizeWanted(root: number): number {
    return root < this.bestRoot ? this.bestSize : this.bestSize + 1;
  }

  private readBest(): void {
    const merit = Atomics.load(this.best, 0);
    this.bestRoot = Number(BigInt.asUintN(32, -merit));
    this.bestSize = Number((merit + BigInt(this.bestRoot)) >> 32n);
  }

  private raiseBest(merit: bigint): void {
    for (let seen; (seen = Atomics.load(this.best, 0)) < merit;) {
      Atomics.compareExchange(this.best, 0, seen, merit);
    }
  }
}
