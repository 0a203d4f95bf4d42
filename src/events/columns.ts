// What an event can say of a record. docs/events.md gives each column's meaning.
import { UsageError } from '../errors.js';

export const CHANGES = ['add', 'repeat', 'loop', 'remove', 'absent', 'late'] as const;

/** A record, and the graph just before it. Only the columns that were asked for are there. */
export interface EdgeEvent {
  record: number;
  u: string;
  v: string;
  /** Milliseconds since the epoch. */
  time: number;
  change: (typeof CHANGES)[number];
  degreeU: number;
  degreeV: number;
  trianglesU: number;
  trianglesV: number;
  commonNeighbors: number;
  jaccard: number;
  adamicAdar: number;
  resourceAllocation: number;
  componentSizeU: number;
  componentSizeV: number;
  sameComponent: boolean;
  /** The common neighbours, in id order. */
  common: string[];
}

export type Column = keyof EdgeEvent;
export type CellKind = 'count' | 'score' | 'time' | 'truth' | 'change' | 'id' | 'ids';

export const KINDS: Readonly<Record<Column, CellKind>> = {
  record: 'count',
  u: 'id',
  v: 'id',
  time: 'time',
  change: 'change',
  degreeU: 'count',
  degreeV: 'count',
  trianglesU: 'count',
  trianglesV: 'count',
  commonNeighbors: 'count',
  jaccard: 'score',
  adamicAdar: 'score',
  resourceAllocation: 'score',
  componentSizeU: 'count',
  componentSizeV: 'count',
  sameComponent: 'truth',
  common: 'ids',
};

const COLUMNS = Object.keys(KINDS) as Column[];

export const COLUMN_LIST = `The columns are ${COLUMNS.join(', ')}`;

export const isColumn = (name: string): name is Column => Object.hasOwn(KINDS, name);

export const isOfComponents = (column: Column): boolean => /component/i.test(column);

/** What a feed is like, as far as it decides which columns there can be. */
export interface Feed {
  readonly hasTimes: boolean;
  /** It has a window, or removals. */
  readonly forgets: boolean;
}

export function checkColumns(names: readonly string[]): Column[] {
  if (!Array.isArray(names) || names.length === 0) {
    throw new UsageError(`events need a list of one or more columns. ${COLUMN_LIST}`);
  }
  return [...new Set(names)].map((name) => {
    if (isColumn(name)) return name;
    throw new UsageError(`events have no column ${JSON.stringify(name)}. ${COLUMN_LIST}`);
  });
}

export function defaultColumns({ hasTimes, forgets }: Feed): Column[] {
  return COLUMNS.filter((column) =>
    column === 'time' ? hasTimes : column !== 'common' && !(forgets && isOfComponents(column)),
  );
}

export function requireColumns(columns: readonly Column[], { hasTimes, forgets }: Feed): void {
  const ofComponents = columns.find(isOfComponents);
  if (ofComponents && forgets) {
    throw new UsageError(
      `${ofComponents} is kept only for a graph that never forgets, and this one has a window or ` +
        'removals. Name the columns, and leave out those of components',
    );
  }
  if (columns.includes('time') && !hasTimes) {
    throw new UsageError(
      'the column time needs a time on each record: give each pair one, or read with needsTimes',
    );
  }
}
