// Where each column's cells come from, and what has to be worked out for them.
import { scoreOf } from '../analysis/links/scores.js';
import type { Weights } from '../analysis/links/weights.js';
import { Move } from '../graph/kernels/layout.js';
import type { Stretch } from '../graph/lists/rehearsal.js';
import { MoveKind, type Moves } from '../pipeline/moves.js';
import { CHANGES, type Column } from './columns.js';
import type { RunningComponents } from './running-components.js';
import type { RunningFigures } from './running-figures.js';

export const enum Work {
  None = 0,
  Rehearsal = 1,
  Figures = 2 | Rehearsal,
  /** Intersecting the lists of each record's ends. */
  Commons = 4 | Rehearsal,
  /** And of each edge that leaves a window. */
  Triangles = 8 | Commons | Figures,
  Components = 16,
}

/** One stretch of a batch. Of the parts, only those that the columns' work includes are there. */
export interface Scene {
  readonly moves: Moves;
  readonly stretch: Stretch;
  readonly figures: RunningFigures;
  readonly components: RunningComponents;
  readonly adamicAdar: Weights;
  readonly resourceAllocation: Weights;
}

/** The cell of the stretch's i-th move, as a block has it. But an id is still a vertex. */
type CellOf = (scene: Scene, i: number) => number;

const placeOf: CellOf = ({ moves, stretch }, i) => moves.places[stretch.first + i];

const [ADD, REPEAT, LOOP, REMOVE, ABSENT, LATE] = CHANGES.keys();

function changeOf({ moves, stretch: { first, pairs, flags } }: Scene, i: number): number {
  if (moves.kinds[first + i] === MoveKind.Late) return LATE;
  const removes = pairs[2 * i + 1] >> 31;
  if (pairs[2 * i] === (pairs[2 * i + 1] ^ removes)) return LOOP;
  if (flags[i] & Move.WasThere) return removes ? REMOVE : REPEAT;
  return removes ? ABSENT : ADD;
}

function jaccardOf({ stretch, figures: { degrees } }: Scene, i: number): number {
  return scoreOf('jaccard', stretch.commons[i], 0, degrees[2 * i], degrees[2 * i + 1]);
}

function weightOf(sums: Weights, figures: RunningFigures, i: number): number {
  return sums.sum(figures.cornerDegrees, figures.cornerStarts[i], figures.cornerStarts[i + 1]);
}

const SCORES = Work.Commons | Work.Figures;

export const CELLS: Readonly<Record<Column, readonly [Work, CellOf]>> = {
  record: [Work.None, (scene, i) => scene.moves.firstRecord + placeOf(scene, i)],
  u: [Work.None, ({ stretch }, i) => stretch.pairs[2 * i]],
  v: [Work.None, ({ stretch: { pairs } }, i) => pairs[2 * i + 1] ^ (pairs[2 * i + 1] >> 31)],
  time: [Work.None, (scene, i) => scene.moves.times![placeOf(scene, i)]],
  change: [Work.Rehearsal, changeOf],
  degreeU: [Work.Figures, ({ figures }, i) => figures.degrees[2 * i]],
  degreeV: [Work.Figures, ({ figures }, i) => figures.degrees[2 * i + 1]],
  trianglesU: [Work.Triangles, ({ figures }, i) => figures.triangles[2 * i]],
  trianglesV: [Work.Triangles, ({ figures }, i) => figures.triangles[2 * i + 1]],
  commonNeighbors: [Work.Commons, ({ stretch }, i) => stretch.commons[i]],
  jaccard: [SCORES, jaccardOf],
  adamicAdar: [SCORES, (scene, i) => weightOf(scene.adamicAdar, scene.figures, i)],
  resourceAllocation: [SCORES, (scene, i) => weightOf(scene.resourceAllocation, scene.figures, i)],
  componentSizeU: [Work.Components, ({ components }, i) => components.sizes[2 * i]],
  componentSizeV: [Work.Components, ({ components }, i) => components.sizes[2 * i + 1]],
  sameComponent: [Work.Components, ({ components }, i) => components.areJoined[i]],
  common: [SCORES, ({ stretch }, i) => stretch.commons[i]],
};
