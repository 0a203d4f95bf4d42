// The flags that override detection.
import { UsageError } from '../errors.js';
import { Refusal, quoted } from './faults.js';
import { encodingNamed } from './formats/encoding.js';
import {
  DELIMITER_NAMES,
  FORMAT_TITLES,
  type Layout,
  ROLES,
  type Roles,
  describeLayout,
} from './layout.js';
import { MAX_LINE_BYTES } from './limits.js';
import type { ReadOptions } from './options.js';

/** The options that bear on a layout, checked and in one spelling. */
export interface Wishes {
  readonly format?: Layout['format'];
  readonly delimiter?: string;
  readonly header?: boolean;
  readonly encoding?: string;
  /** Names, or positions from 1. */
  readonly columns: Partial<Roles<string | number>>;
  readonly needsTimes: boolean;
  readonly twoSided?: boolean;
  readonly exactIds?: boolean;
  readonly member?: string;
  readonly sheet?: string;
}

const FORMAT_ALIASES = new Map([
  ...['csv', 'tsv', 'snap', 'edgelist', 'txt'].map((alias) => [alias, 'edges'] as const),
  ['ndjson', 'jsonl'],
  ['json', 'jsonl'],
  ['matrix-market', 'mtx'],
  ['feather', 'arrow'],
]);

function formatNamed(name: string): Layout['format'] {
  const format = FORMAT_ALIASES.get(name) ?? name;
  if (Object.hasOwn(FORMAT_TITLES, format)) return format as Layout['format'];
  const known = ['csv', 'tsv', ...Object.keys(FORMAT_TITLES)].join(', ');
  throw new UsageError(`unknown --input-format ${quoted(name)}; use one of ${known}`);
}

function delimiterNamed(name: string): string {
  if (name === '\\t') return '\t';
  for (const [delimiter, word] of DELIMITER_NAMES) if (word === name) return delimiter;
  if (/^[^\0"\r\n\d\x7f-\uffff]$|^[!#-/:-@[-`{-~]{2,4}$/.test(name)) return name;
  throw new UsageError(
    '--delimiter takes tab, space, one ASCII character but a quote or digit, or a few marks such as ::',
  );
}

export function wishesOf(options: ReadOptions): Wishes {
  const format = options.inputFormat?.toLowerCase().replace(/^auto$/, '');
  const delimiter = options.delimiter ?? (format === 'tsv' ? 'tab' : undefined);
  const columns = Object.fromEntries(ROLES.map((role) => [role, options[`${role}Column`]]));
  for (const role of ROLES) {
    const column = columns[role];
    if (
      typeof column === 'number' &&
      !(Number.isInteger(column) && column >= 1 && column < MAX_LINE_BYTES)
    ) {
      throw new UsageError(`--${role}-column takes a name, or a position counted from 1`);
    }
  }
  return {
    format: format ? formatNamed(format) : undefined,
    delimiter: delimiter === undefined ? undefined : delimiterNamed(delimiter),
    header: options.header,
    encoding: options.encoding === undefined ? undefined : encodingNamed(options.encoding),
    columns,
    needsTimes: options.needsTimes ?? false,
    twoSided: options.twoSided,
    exactIds: options.exactIds,
    member: options.member,
    sheet: options.sheet,
  };
}

/**
 * A resumed run need not repeat its flags, and they still hold after a rotation. Columns that have
 * names are found by them again, wherever they are now: see `columnsLike`.
 */
export function wishesAfter({ columns, names, sides, exactIds }: Layout, wishes: Wishes): Wishes {
  const isPlain = columns?.source === 0 && columns.target === 1;
  const keptOf = (role: (typeof ROLES)[number]): string | number | undefined => {
    if (names) return role === 'op' ? names.op : undefined;
    const column =
      isPlain && (role === 'source' || role === 'target') ? undefined : columns?.[role];
    return column === undefined ? undefined : column + 1;
  };
  return {
    ...wishes,
    columns: Object.fromEntries(ROLES.map((role) => [role, wishes.columns[role] ?? keptOf(role)])),
    twoSided: wishes.twoSided || sides !== undefined,
    exactIds: wishes.exactIds || exactIds,
  };
}

function contradictedFlag(layout: Layout, wishes: Wishes): string | undefined {
  const { format, delimiter, header, encoding } = wishes;
  const isList = layout.format === 'edges' || layout.format === 'konect';
  const isAlias = format === 'xlsx' ? layout.sheet !== undefined : isList && format === 'edges';
  if (format && format !== layout.format && !isAlias) return '--input-format';
  if (isList && delimiter && delimiter.replace('\t', ' ') !== layout.delimiter?.replace('\t', ' '))
    return '--delimiter';
  if (
    isList &&
    header !== undefined &&
    header !== Boolean(layout.headerWidth || layout.hasCounts)
  ) {
    return header ? '--header' : '--no-header';
  }
  const stored = layout.encoding ?? (encoding?.startsWith('utf-16') ? 'utf-8' : encoding);
  if (encoding && !stored?.startsWith(encoding)) return '--encoding';
  if (wishes.twoSided && !layout.sides) return '--two-sided';
  if (wishes.exactIds && layout.idStyles) return '--exact-ids';
  if (wishes.member !== undefined && wishes.member !== layout.member) return '--member';
  if (wishes.sheet !== undefined && wishes.sheet !== layout.sheet) return '--sheet';
  for (const role of ROLES) {
    const wish = wishes.columns[role];
    const [position, name] = [layout.columns?.[role], layout.names?.[role]];
    if (role === 'time' && !wishes.needsTimes) continue;
    if (role === 'time' && position === undefined && name === undefined)
      return 'asking for times (by --window, --step or --events)';
    const agrees =
      typeof wish === 'number'
        ? position === wish - 1
        : wish === undefined || wish.toLowerCase() === name?.toLowerCase();
    if (!agrees) return `--${role}-column`;
  }
  return undefined;
}

/** One file is read one way from top to bottom: flags cannot change that in the middle. */
export function requireAgreement(layout: Layout, wishes: Wishes): void {
  const flag = contradictedFlag(layout, wishes);
  if (!flag) return;
  throw new Refusal(
    `${flag} contradicts how the checkpoint has read this file so far ` +
      `(${describeLayout(layout)}); leave it out, or start over with --fresh`,
  );
}
