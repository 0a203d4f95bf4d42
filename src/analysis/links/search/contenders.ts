// Narrows a search to the vertices that could be in a pair of a given score.
import { shared } from '../../../graph/memory/shared-memory.js';
import { type Topology, degreeOf } from '../../../graph/snapshot.js';
import { isWeighted } from '../scores.js';
import { Weights } from '../weights.js';
import { MOST_SHORT_DEGREE } from './layout.js';
import { fillShortDegrees } from './partner-lists.js';
import { type Query, ROUNDING_ROOM } from './query.js';

/** A grade is a float's exponent and two more bits, so grades rise with the value. */
const GRADE_SHIFT = 21;
const GRADES = 2 ** (31 - GRADE_SHIFT);

export function gradeOf(score: number): number {
  return new Int32Array(Float32Array.of(score).buffer)[0] >> GRADE_SHIFT;
}

/** The vertices, graded by a ceiling that none of their pairs' scores exceeds. */
export class Contenders {
  /** For each grade, how many vertices reach it, and the sum of their degrees. */
  readonly countFrom = new Int32Array(GRADES + 1);
  readonly volumeFrom = new Int32Array(GRADES + 1);
  private readonly ceilingBits: Int32Array;

  constructor(query: Query) {
    this.ceilingBits = new Int32Array(scoreCeilings(query).buffer);
    this.countByGrade(query.graph);
    for (let grade = GRADES - 1; grade >= 0; grade--) {
      this.countFrom[grade] += this.countFrom[grade + 1];
      this.volumeFrom[grade] += this.volumeFrom[grade + 1];
    }
  }

  private countByGrade({ offsets }: Topology): void {
    const { ceilingBits, countFrom, volumeFrom } = this;
    for (let v = 0; v < ceilingBits.length; v++) {
      const grade = ceilingBits[v] >> GRADE_SHIFT;
      countFrom[grade]++;
      volumeFrom[grade] += offsets[v + 1] - offsets[v];
    }
  }

  /** The highest grade that `count` vertices reach, or 0. */
  gradeHolding(count: number): number {
    return Math.max(
      this.countFrom.findLastIndex((reaching) => reaching >= count),
      0,
    );
  }

  reaching(grade: number): Int32Array {
    const { ceilingBits } = this;
    const vertices = shared(Int32Array, this.countFrom[grade]);
    for (let v = 0, count = 0; v < ceilingBits.length; v++) {
      if (ceilingBits[v] >> GRADE_SHIFT >= grade) vertices[count++] = v;
    }
    return vertices;
  }
}

/** 0 for a vertex that is in no ranked pair. */
function scoreCeilings(query: Query): Float32Array {
  const { graph, score, minCommon, maxDegree } = query;
  const totalWeightOf = isWeighted(score) ? weigher(query) : undefined;
  const perNeighbor = score === 'preferential-attachment' ? maxDegree : 1;
  const ceilings = new Float32Array(graph.vertexCount);
  for (let v = 0; v < ceilings.length; v++) {
    const degree = degreeOf(graph, v);
    const total = totalWeightOf ? totalWeightOf(v) : degree * perNeighbor;
    ceilings[v] = degree < minCommon ? 0 : total * ROUNDING_ROOM;
  }
  return ceilings;
}

function weigher(query: Query): (v: number) => number {
  const { offsets, neighbors } = query.graph;
  const degrees = fillShortDegrees(new Uint8Array(query.graph.vertexCount), query.graph);
  const table = new Weights(query);
  // A lesser degree only weighs more.
  const weights = Float64Array.from({ length: MOST_SHORT_DEGREE + 1 }, (_, degree) =>
    degree < 2 ? 0 : table.roughly(degree),
  );
  return (v) => {
    let sum = 0;
    for (let i = offsets[v], end = offsets[v + 1]; i < end; i++)
      sum += weights[degrees[neighbors[i]]];
    return sum;
  };
}
