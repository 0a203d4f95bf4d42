// The type of each column, for the formats that have types. It goes by the column's name and never by
// the rows, so an empty result has the types of a full one.

/** `texts` is a list of texts, and a set of fields is a list of rows that have those. */
export type ColumnType = 'integer' | 'double' | 'truth' | 'text' | 'texts' | ColumnTypes;

export interface ColumnTypes {
  readonly [name: string]: ColumnType;
}

const all = (type: ColumnType, names: string): ColumnTypes =>
  Object.fromEntries(names.split(' ').map((name) => [name, type]));

/** What the commands' shared names mean. A command gives `types` for its own, or for another sense. */
const USUAL_TYPES: ColumnTypes = {
  ...all('text', 'vertex u v a b c component source target'),
  ...all('integer', 'vertices edges triangles degree maxDegree core truss size count'),
  ...all('integer', 'records duplicates selfLoops skipped removed absent late'),
  ...all('double', 'score clustering averageClustering transitivity time'),
  final: 'truth',
};

export interface TypedColumns {
  /** The cells to print, in order. One that a row lacks is left out, left empty, or null. */
  columns: readonly string[];
  /** Of the columns that do not have a usual type. */
  types?: ColumnTypes;
}

export function typesOf({ columns, types }: TypedColumns): ColumnTypes {
  const known = { ...USUAL_TYPES, ...types };
  const untyped = columns.find((name) => !Object.hasOwn(known, name));
  if (untyped !== undefined) throw new Error(`no type is declared for the column ${untyped}`);
  return Object.fromEntries(columns.map((name) => [name, known[name]]));
}
