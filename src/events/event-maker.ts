// Makes each batch's events, doing only the work that the columns and conditions need.
import { Weights } from '../analysis/links/weights.js';
import type { Graph } from '../graph/graph.js';
import type { Crew } from '../graph/kernels/binding.js';
import { MOVES_PER_STRETCH, Move } from '../graph/kernels/layout.js';
import type { Stretch } from '../graph/lists/rehearsal.js';
import type { MoveObserver } from '../pipeline/batch.js';
import { MoveKind, type Moves } from '../pipeline/moves.js';
import type { EventBlock } from './block.js';
import { CELLS, type Scene, Work } from './cells.js';
import type { Column } from './columns.js';
import type { Condition } from './conditions.js';
import { blockOf, pickRecords } from './pick-events.js';
import { type EventRequest, columnsFor, namesTime } from './request.js';
import { RunningComponents } from './running-components.js';
import { RunningFigures } from './running-figures.js';

/** A batch's events are held all at once. */
const MOST_RECORDS = 2 ** 18;
const MOST_RECORDS_WITH_LISTS = 2 ** 11;

const includes = (work: Work, part: Work): boolean => (work & part) === part;

/** Sums of weights cost the most, so they are tested last. */
const costOf = ({ column }: Condition): number =>
  Number(column === 'adamicAdar' || column === 'resourceAllocation');

function flagsFor({ kinds }: Moves, work: Work): Uint8Array {
  const intersectsFor = (part: Work): number => (includes(work, part) ? Move.Intersects : 0);
  const byKind = new Uint8Array(3);
  byKind[MoveKind.Record] = Move.Applies | intersectsFor(Work.Commons);
  byKind[MoveKind.Late] = intersectsFor(Work.Commons);
  byKind[MoveKind.Expiry] = Move.Applies | intersectsFor(Work.Triangles);
  const flags = new Uint8Array(kinds.length);
  for (let i = 0; i < kinds.length; i++) flags[i] = byKind[kinds[i]];
  return flags;
}

export class EventMaker implements MoveObserver {
  readonly mostRecords: number;
  readonly needsTimes: boolean;
  private columns: readonly Column[] | undefined;
  private readonly conditions: readonly Condition[];
  private figures: RunningFigures | undefined;
  private components: RunningComponents | undefined;
  private readonly adamicAdar = new Weights({ score: 'adamic-adar' });
  private readonly resourceAllocation = new Weights({ score: 'resource-allocation' });
  private blocks: EventBlock[] = [];

  constructor(
    private readonly graph: Graph,
    { columns, conditions }: EventRequest,
    mostRecords: number = MOST_RECORDS,
  ) {
    this.columns = columns;
    this.needsTimes = namesTime({ columns, conditions });
    this.conditions = conditions.toSorted((one, other) => costOf(one) - costOf(other));
    this.mostRecords = columns?.includes('common') ? MOST_RECORDS_WITH_LISTS : mostRecords;
  }

  observe(moves: Moves, crew: Crew): void {
    const { ids, counts, adjacency, rehearsal } = this.graph;
    const work = this.workFor(moves);
    if (includes(work, Work.Figures)) {
      (this.figures ??= new RunningFigures(counts, ids.slots)).fit(ids.slots);
    }
    if (includes(work, Work.Components)) {
      (this.components ??= new RunningComponents(adjacency, ids.slots)).fit(ids.slots);
    }
    const see = (stretch: Stretch): void => this.see(moves, stretch);
    if (includes(work, Work.Rehearsal)) {
      return rehearsal.run(crew, moves.pairs, flagsFor(moves, work), see);
    }
    for (let first = 0; first < moves.kinds.length; first += MOVES_PER_STRETCH) {
      const pairs = moves.pairs.subarray(2 * first, 2 * (first + MOVES_PER_STRETCH));
      see({ first, pairs } as Stretch);
    }
  }

  /** The events since the last call. */
  take(): EventBlock[] {
    const { blocks } = this;
    this.blocks = [];
    return blocks;
  }

  private workFor({ times }: Moves): Work {
    const { columns, conditions } = this;
    this.columns = columnsFor({ columns, conditions }, this.graph, times !== undefined);
    const needed = [...this.columns, ...conditions.map(({ column }) => column)];
    return needed.reduce((work, column) => work | CELLS[column][0], Work.None);
  }

  private see(moves: Moves, stretch: Stretch): void {
    const { figures, components, adamicAdar, resourceAllocation } = this;
    const { ids } = this.graph;
    figures?.advance(stretch);
    components?.advance(stretch.pairs);
    const scene = { moves, stretch, figures, components, adamicAdar, resourceAllocation } as Scene;
    const picked = pickRecords(scene, this.conditions, ids);
    if (picked.length > 0) this.blocks.push(blockOf(scene, picked, this.columns!, ids));
  }
}
