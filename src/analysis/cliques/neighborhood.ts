// Puts a root's neighbourhood into the machine as a bit matrix. The matrix's members are places in
// rising order, and include the root's candidates: its neighbours ahead. A matrix is kept for as
// long as it serves the next roots. Searches break ties by member order alone, so their results do
// not depend on which other members a matrix has.
import type { Machine } from './machine.js';
import type { RankedGraph } from './ranked-graph.js';

/** Up to here a matrix is cheap to build, and the searches have faster code for its width. */
const NARROW = 128;

/**
 * A wider matrix takes in the next roots' candidates until it has grown by this factor. That makes
 * a clique of n vertices cost a few matrices, not n.
 */
const GROWTH = 1.25;

/** How much wider than its candidates a root's matrix may be, beyond NARROW. */
const MAX_SLACK = 1.5;

const ROOT_COST = 32;

/** Rows are whole 64-bit words. */
const rowIntsFor = (members: number): number => Math.max(1, (members + 63) >> 6) * 2;

export class Neighborhood {
  members = new Int32Array(NARROW);
  memberCount = 0;

  /** For each place, 1 + its number as a member, or 0. */
  private readonly numbers: Int32Array;
  private hits = new Int32Array(NARROW + 1);
  private rowInts = 0;
  private isFilled = false;
  private readonly matrixAt: number;
  private readonly candidatesAt: number;

  constructor(
    private readonly graph: RankedGraph,
    private readonly machine: Machine,
  ) {
    this.numbers = new Int32Array(graph.vertexAt.length);
    this.matrixAt = machine.indexOf('MATRIX');
    this.candidatesAt = machine.indexOf('CANDIDATES');
  }

  candidateCount(root: number): number {
    return this.graph.starts[root + 1] - this.graph.starts[root];
  }

  vertexOf(member: number): number {
    return this.graph.vertexAt[this.members[member]];
  }

  /** Chooses the members, and sets the machine's candidates. */
  focus(root: number): void {
    if (!this.serves(root)) this.chooseMembers(root);
    const { numbers, candidatesAt } = this;
    const { starts, ahead } = this.graph;
    const { ints } = this.machine;
    for (let i = 0; i < this.rowInts; i++) ints[candidatesAt + i] = 0;
    for (let at = starts[root]; at < starts[root + 1]; at++) {
      const member = numbers[ahead[at]] - 1;
      ints[candidatesAt + (member >> 5)] |= 1 << member;
    }
    this.machine.spend(ROOT_COST + this.memberCount);
  }

  /** Writes the edges among the members, unless they are there already. */
  fill(): void {
    if (this.isFilled) return;
    const { members, memberCount, hits, rowInts, matrixAt } = this;
    const { starts } = this.graph;
    const { ints } = this.machine;
    for (let i = 0; i < memberCount * rowInts; i++) ints[matrixAt + i] = 0;
    let work = 0;
    for (let u = 1; u < memberCount; u++) {
      const place = members[u];
      const count = this.findMembers(starts[place], starts[place + 1]);
      const row = matrixAt + u * rowInts;
      const column = matrixAt + (u >> 5);
      for (let i = 0; i < count; i++) {
        const v = hits[i];
        ints[row + (v >> 5)] |= 1 << v;
        ints[column + v * rowInts] |= 1 << u;
      }
      work += starts[place + 1] - starts[place];
    }
    this.machine.spend(2 * work);
    this.isFilled = true;
  }

  /**
   * Writes, after the matrix, a row for each neighbour behind the root that is adjacent to some
   * candidate, and returns their number. Returns -1 if one is adjacent to all the candidates, since
   * then none of the root's cliques is maximal.
   */
  addExcludedRows(root: number): number {
    const { hits, rowInts, candidatesAt, machine } = this;
    const { topology, vertexAt, placeOf, starts } = this.graph;
    const { offsets, neighbors } = topology;
    const vertex = vertexAt[root];
    let { ints } = machine;
    let rows = 0;
    let work = 0;
    for (let at = offsets[vertex], end = offsets[vertex + 1]; at < end; at++) {
      const behind = placeOf[neighbors[at]];
      if (behind < root || behind >= vertexAt.length) continue;
      const row = this.matrixAt + (this.memberCount + rows) * rowInts;
      if (row + rowInts > ints.length) {
        machine.wasm.reserve(4 * (row + rows * rowInts + rowInts));
        ints = machine.ints;
      }
      for (let i = 0; i < rowInts; i++) ints[row + i] = 0;
      const count = this.findMembersBefore(starts[behind], root);
      for (let i = 0; i < count; i++) ints[row + (hits[i] >> 5)] |= 1 << hits[i];
      work += starts[behind + 1] - starts[behind];

      let adjacent = 0;
      let missed = 0;
      for (let i = 0; i < rowInts; i++) {
        adjacent |= ints[candidatesAt + i] & ints[row + i];
        missed |= ints[candidatesAt + i] & ~ints[row + i];
      }
      if (missed === 0) {
        rows = -1;
        break;
      }
      if (adjacent !== 0) rows++;
    }
    machine.spend(work);
    return rows;
  }

  /** Collects the members in a stretch of `ahead`, without a branch that could be mispredicted. */
  private findMembers(start: number, end: number): number {
    const { numbers, hits } = this;
    const { ahead } = this.graph;
    let count = 0;
    for (let at = start; at < end; at++) {
      const member = numbers[ahead[at]] - 1;
      hits[count] = member;
      count += ~member >>> 31;
    }
    return count;
  }

  /** The same, up to `stop`, which the list must hold. */
  private findMembersBefore(start: number, stop: number): number {
    const { numbers, hits } = this;
    const { ahead } = this.graph;
    let count = 0;
    for (let at = start, place; (place = ahead[at]) !== stop; at++) {
      const member = numbers[place] - 1;
      hits[count] = member;
      count += ~member >>> 31;
    }
    return count;
  }

  private serves(root: number): boolean {
    const { starts, ahead } = this.graph;
    const count = this.candidateCount(root);
    const widest = rowIntsFor(count > NARROW ? count * MAX_SLACK : count);
    if (this.rowInts === 0 || this.rowInts > widest) return false;
    for (let at = starts[root + 1] - 1; at >= starts[root]; at--) {
      if (this.numbers[ahead[at]] === 0) return false;
    }
    return true;
  }

  private chooseMembers(root: number): void {
    for (let i = 0; i < this.memberCount; i++) this.numbers[this.members[i]] = 0;
    this.memberCount = 0;
    const count = this.candidateCount(root);
    if (count > NARROW) this.gatherWide(root, Math.floor(count * GROWTH));
    else this.admit(root, count);
    this.rowInts = rowIntsFor(this.memberCount);
    this.isFilled = false;
    this.machine.wasm.shapeMatrix(this.memberCount, 4 * this.rowInts);
  }

  private gatherWide(root: number, room: number): void {
    if (room > this.members.length) {
      this.members = new Int32Array(2 * room);
      this.hits = new Int32Array(2 * room + 1);
    }
    const end = Math.min(this.numbers.length, root + room - this.candidateCount(root));
    for (let next = root; next < end && this.memberCount < room; next++) this.admit(next, room);
    this.members.subarray(0, this.memberCount).sort();
    for (let i = 0; i < this.memberCount; i++) this.numbers[this.members[i]] = i + 1;
  }

  /** Makes members of a root's candidates, while there are fewer than `room`. */
  private admit(root: number, room: number): void {
    const { members, numbers } = this;
    const { starts, ahead } = this.graph;
    let count = this.memberCount;
    for (let at = starts[root]; at < starts[root + 1] && count < room; at++) {
      if (numbers[ahead[at]] !== 0) continue;
      members[count++] = ahead[at];
      numbers[ahead[at]] = count;
    }
    this.memberCount = count;
  }
}
