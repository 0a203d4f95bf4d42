// Feeds a graph to the machine, which turns each root's neighbourhood into a bit matrix.
import { MAX_CLIQUE_SIZE, type Machine, tooLarge } from './machine.js';
import type { RankedGraph } from './ranked-graph.js';
import { DENSE_CANDIDATES, RESIDENT_LENGTH } from './tuning.js';

export class Neighborhood {
  private readonly membersAt: number;
  private readonly batchAt: number;
  private readonly batchLength: number;

  constructor(
    private readonly graph: RankedGraph,
    private readonly machine: Machine,
  ) {
    this.membersAt = machine.indexOf('MEMBERS');
    this.batchAt = machine.indexOf('BATCH');
    this.batchLength = machine.wasm.BATCH_LENGTH.value;

    const { vertexAt, starts, ahead } = graph;
    let places = vertexAt.length;
    while (places + starts[places] > RESIDENT_LENGTH) places -= 1 + (places >> 6);
    machine.wasm.attachGraph(vertexAt.length, places, starts[places]);
    let denseEnd = vertexAt.length;
    while (denseEnd > 0 && starts[denseEnd] - starts[denseEnd - 1] < DENSE_CANDIDATES) denseEnd--;
    machine.wasm.setDensePart(denseEnd, DENSE_CANDIDATES);
    const residentAt = machine.indexOf('FREE_MEMORY');
    machine.ints.set(starts.subarray(0, places + 1), residentAt);
    machine.ints.set(ahead.subarray(0, starts[places]), residentAt + places + 1);

    const stagedAt = machine.indexOf('STAGED');
    machine.stage = (place) => {
      const { ints } = machine;
      const start = starts[place];
      const length = starts[place + 1] - start;
      if (length >= MAX_CLIQUE_SIZE) tooLarge();
      for (let i = 0; i < length; i++) ints[stagedAt + i] = ahead[start + i];
      return length;
    };
  }

  candidateCount(root: number): number {
    return this.graph.starts[root + 1] - this.graph.starts[root];
  }

  vertexOf(member: number): number {
    return this.graph.vertexAt[this.machine.ints[this.membersAt + member]];
  }

  /** Builds the matrix of a root's candidates. */
  load(root: number): void {
    this.focus(root);
    this.machine.wasm.fillMatrix();
  }

  /**
   * The same, with rows for the neighbours behind the root. Returns how many there are, or -1 if
   * none of the root's cliques is maximal.
   */
  loadWithExcluded(root: number): number {
    const { batchAt, batchLength, machine } = this;
    const { topology, vertexAt, placeOf } = this.graph;
    const { offsets, neighbors } = topology;
    const end = offsets[vertexAt[root] + 1];
    this.focus(root);
    let rows = 0;
    for (let at = offsets[vertexAt[root]]; at < end && rows >= 0;) {
      const { ints } = machine;
      const count = Math.min(end - at, batchLength);
      for (let i = 0; i < count; i++) ints[batchAt + i] = placeOf[neighbors[at++]];
      rows = machine.wasm.addExcludedRows(root, count, rows);
    }
    if (rows >= 0) machine.wasm.fillMatrix();
    return rows;
  }

  private focus(root: number): void {
    if (this.candidateCount(root) >= MAX_CLIQUE_SIZE - 1) tooLarge();
    this.machine.wasm.focus(root);
  }
}
