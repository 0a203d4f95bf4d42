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

export const COLUMNS = Object.keys(KINDS) as Column[];

export const COLUMN_LIST = `The columns are ${COLUMNS.join(', ')}`;

export const isColumn = (name: string): name is Column => Object.hasOwn(KINDS, name);

export function checkColumns(names: readonly string[]): Column[] {
  if (!Array.isArray(names) || names.length === 0) {
    throw new UsageError(`events need a list of one or more columns. ${COLUMN_LIST}`);
  }
  return [...new Set(names)].map((name) => {
    if (isColumn(name)) return name;
    throw new UsageError(`events have no column ${JSON.stringify(name)}. ${COLUMN_LIST}`);
  });
}
