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
  /** Without one, the number of cells in a row, if the ends are not the first two. */
  readonly width?: number;
  /** The preamble ends in counts of the vertices and edges. */
  readonly hasCounts?: boolean;
  /** Rows may have more cells than the header. */
  readonly wideRows?: boolean;
  /** The header declares the vertices 1 to `vertices`, and this many records. */
  readonly vertices?: number;
  readonly entries?: number;
  /** In a two-sided matrix, how many of those are its rows. Each side is numbered from 1. */
  readonly sourceVertices?: number;
  readonly matrix?: {
    readonly width: number;
    readonly labels?: readonly string[];
    readonly hasRowLabels: boolean;
  };
  /** What goes ahead of the ids of the sources and of the targets. */
  readonly sides?: readonly [string, string];
  /** Of the source and the target. Absent where every id stands as it is. */
  readonly idStyles?: readonly [IdStyle, IdStyle];
  /** That was asked for, and so holds for the next file of a log too. */
  readonly exactIds?: boolean;
  /** METIS: numbers ahead of a vertex's neighbours, and whether each neighbour has a weight. */
  readonly vertexWeights?: number;
  readonly edgeWeights?: boolean;
}

/** How a column writes its ids. `quoted integers` are in quotes that mean nothing. */
export type IdStyle = 'integers' | 'quoted integers' | 'quoted words' | 'words';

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
  adjlist: 'adjacency lists',
  matrix: 'adjacency matrix',
  sif: 'SIF',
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

export function describeLayout(layout: Layout, compression?: string): string {
  const { format, delimiter = ' ', columns, names, vertices, encoding } = layout;
  const separator =
    delimiter === ' ' ? 'whitespace' : (DELIMITER_NAMES.get(delimiter) ?? quoted(delimiter));
  const column = (role: (typeof ROLES)[number]): string | undefined => {
    if (names?.[role]) return quoted(names[role]);
    return columns?.[role] === undefined ? undefined : `column ${columns[role] + 1}`;
  };
  const isPlain = !names && (!columns || (columns.source === 0 && columns.target === 1));
  return [
    format === 'edges'
      ? layout.sheet === undefined
        ? `${separator}-separated edge list`
        : 'table'
      : FORMAT_TITLES[format],
    layout.sheet !== undefined && `sheet ${quoted(layout.sheet)}`,
    layout.member !== undefined && `member ${quoted(layout.member)}`,
    layout.container,
    compression,
    encoding,
    format === 'edges' && (layout.headerWidth ? `header on line ${layout.preamble}` : 'no header'),
    !isPlain && `edges from ${column('source')} to ${column('target')}`,
    layout.hasCounts && `counts up to line ${layout.preamble}`,
    layout.matrix && !layout.matrix.labels && 'vertices numbered from 1',
    layout.sides && `ids as ${layout.sides.map((side) => quoted(`${side}:...`)).join(' and ')}`,
    column('time') && `times in ${column('time')}`,
    column('op') && `operations in ${column('op')}`,
    vertices !== undefined && `${vertices} vertices declared`,
  ]
    .filter(Boolean)
    .join(', ');
}
