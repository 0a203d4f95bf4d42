// How an input is read, as data and in words. Layouts are stored in checkpoints.
import { quoted } from './faults.js';

/** How a file's bytes are read as records: what was detected, or given by flags. */
export interface Layout {
  readonly format: keyof typeof FORMAT_TITLES;
  /** What the content lies in. The other fields are of the member or the sheet. */
  readonly container?: 'zip' | 'tar' | 'xlsx' | 'JSON array';
  readonly member?: string;
  readonly sheet?: string;
  /** Absent for UTF-8 in which an id that is not valid UTF-8 is read as Windows-1252. */
  readonly encoding?: string;
  /** A space stands for any run of spaces and tabs. */
  readonly delimiter?: string;
  /** Leading lines that hold no records: comments, a title, the header. */
  readonly preamble?: number;
  /** Positions from 0. */
  readonly columns?: Roles<number>;
  /** The same columns' names, or the keys of JSON objects. */
  readonly names?: Roles<string>;
  /** The number of cells in the header row. Absent without one. */
  readonly headerWidth?: number;
  /** Rows may have more cells than the header. */
  readonly wideRows?: boolean;
  /** The header declares the vertices 1 to `vertices`, and this many records. */
  readonly vertices?: number;
  readonly entries?: number;
  /** METIS: numbers ahead of a vertex's neighbours, and whether each neighbour has a weight. */
  readonly vertexWeights?: number;
  readonly edgeWeights?: boolean;
}

export interface Roles<Column> {
  readonly source: Column;
  readonly target: Column;
  readonly time?: Column;
  readonly op?: Column;
}

export const ROLES = ['source', 'target', 'time', 'op'] as const;

export const FORMAT_TITLES = {
  edges: 'edge list',
  konect: 'KONECT',
  jsonl: 'JSON Lines',
  parquet: 'Parquet',
  mtx: 'Matrix Market',
  dimacs: 'DIMACS',
  metis: 'METIS',
  pajek: 'Pajek',
  graphml: 'GraphML',
  gexf: 'GEXF',
  gml: 'GML',
  'node-link': 'node-link JSON',
  xlsx: 'Excel workbook',
  arrow: 'Arrow',
};

const WHOLE_FORMATS: readonly Layout['format'][] = [
  'parquet',
  'arrow',
  'xlsx',
  'graphml',
  'gexf',
  'gml',
  'node-link',
];

/** Whether content is written in one go, not a line at a time. It neither grows nor has offsets. */
export const isWhole = ({ format, container }: Layout): boolean =>
  container !== undefined || WHOLE_FORMATS.includes(format);

export const DELIMITER_NAMES = new Map([
  [' ', 'space'],
  ['\t', 'tab'],
  [',', 'comma'],
  [';', 'semicolon'],
  ['|', 'pipe'],
]);

/** Neo4j lets `:START_ID(Order)` and `:END_ID(Product)` number their vertices apart. */
function hasTwoIdGroups({ names }: Layout): boolean {
  const [one, other] = [names?.source, names?.target].map(
    (name = '') => /_ID\((.+)\)/i.exec(name)?.[1],
  );
  return one !== other;
}

export function describeLayout(layout: Layout, compression?: string): string {
  const { format, delimiter = ' ', columns, names, vertices, encoding } = layout;
  const separator =
    delimiter === ' ' ? 'whitespace' : (DELIMITER_NAMES.get(delimiter) ?? quoted(delimiter));
  const column = (role: (typeof ROLES)[number]): string | undefined => {
    if (names?.[role] !== undefined) return quoted(names[role]);
    return columns?.[role] === undefined ? undefined : `column ${columns[role] + 1}`;
  };
  const isPlain = !names && (!columns || (columns.source === 0 && columns.target === 1));
  return [
    format === 'edges' ? `${separator}-separated edge list` : FORMAT_TITLES[format],
    layout.sheet !== undefined && `sheet ${quoted(layout.sheet)}`,
    layout.member !== undefined && `member ${quoted(layout.member)}`,
    layout.container,
    compression,
    encoding,
    format === 'edges' && (layout.headerWidth ? `header on line ${layout.preamble}` : 'no header'),
    !isPlain && `edges from ${column('source')} to ${column('target')}`,
    hasTwoIdGroups(layout) && 'an id that occurs in both groups is one vertex',
    column('time') && `times in ${column('time')}`,
    column('op') && `operations in ${column('op')}`,
    vertices !== undefined && `${vertices} vertices declared`,
  ]
    .filter(Boolean)
    .join(', ');
}
