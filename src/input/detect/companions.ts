// Files that lie beside the edges in a folder or an archive, and hold none.
import { basename } from 'node:path';
import { Refusal } from '../faults.js';
import { BLANKS, isInteger } from '../formats/cells.js';
import { Encoding } from '../formats/encoding.js';
import { isProse } from '../formats/spelling.js';
import { findPair, keyOf, namesId } from './column-names.js';
import { chooseDelimiter } from './delimiter.js';
import { Grid } from './grid.js';
import { NAME_POINTS, weigh } from './pair-evidence.js';
import { isFigure } from './profile.js';
import { areDistinct, cellsOf, isIntegerPair, rowsOf, shareOf, usualWidth } from './rows.js';
import { isRow, sampleOf } from './sample.js';

/** How much of a file's content `companionKindOf` wants. */
export const COMPANION_HEAD_BYTES = 16 << 10;

const WEIGHED_COLUMNS = 8;

const DOCUMENT_ENDING = /\.(?:md|markdown|rst|pdf|bib|cff|docx?|png|jpe?g|svg)$/i;
const NOTE_NAME =
  /(?:^|[^a-z])(?:read_?me|licen[cs]e|copying|copyright|notice|changelog|citation|authors|metadata|manifest|description)(?![a-z])/i;
/** `node-3.log` is more likely the log of a machine. */
const NODE_NAME =
  /(?:^|[^a-z])(?:nodes|node(?![-_.]?\d)(?:list)?|vertex|vertices|labels|features|attributes|communities|[a-z]+2id)(?![a-z])|\.v$/i;
const EDGE_NAME = /edge|link|\barcs?\b|relation(?!2id)/i;
const ID_HEADING = /^(?:id|nodeid|node|vertex|vertexid|name|label|index)$/;
const DESCRIPTIVE_HEADING = /^(?:name|label|title|description)$/;

function rowsIn(lines: string[]): { rows: string[][]; delimiter: string } {
  let delimiter = BLANKS;
  try {
    delimiter = chooseDelimiter(lines, '');
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
  }
  return { rows: cellsOf(rowsOf(lines, delimiter)), delimiter };
}

/** Each row is about a vertex of its own, and no two columns could be the ends of edges. */
function isNodeTable(rows: string[][], isNamedSo: boolean): boolean {
  const [first, ...body] = rows;
  const hasHeader = !first.some(isFigure);
  const heading = first.find(Boolean) ?? '';
  const isHeadedSo = hasHeader && (ID_HEADING.test(keyOf(heading)) || /:ID\b/.test(heading));
  if ((!isNamedSo && !isHeadedSo) || findPair(first)?.strength === 'sure') return false;
  if (!areDistinct(body.map((cells) => cells[first.indexOf(heading)]))) return false;
  const grid = new Grid(hasHeader ? first : undefined, hasHeader ? body : rows, false);
  const isDescriptive = (column: number): boolean =>
    column > 0 && DESCRIPTIVE_HEADING.test(keyOf(grid.names?.[column] ?? ''));
  // A heading alone is not enough: `id,parent` is a tree, whose later parts share no ids.
  const [key, ...others] = grid.columns.filter((column) => first[column] !== '');
  const isOfKeysKind = (column: number): boolean =>
    grid.profile(column).kind === grid.profile(key).kind;
  const isDescribed =
    others.some(isDescriptive) ||
    /:ID\b/.test(heading) ||
    (others.length > 1 && !others.some(isOfKeysKind));
  if (
    !isNamedSo &&
    (!isDescribed || others.some((column) => namesId(first[column]) && isOfKeysKind(column)))
  )
    return false;
  // Where the file's name speaks too, only the columns that would be presumed can gainsay it.
  const columns = grid.columns
    .slice(0, isNamedSo ? 2 : WEIGHED_COLUMNS)
    .filter((column) => !isDescriptive(column));
  const mayBeEnds = (a: number, b: number): boolean => {
    const { objection, loops, named, alike, sharesIds } = weigh(grid, [a, b]);
    if (objection?.isFirm || loops > 0.5) return false;
    const areNumbers = grid.profile(a).kind === 'integers';
    return (
      sharesIds ||
      (isNamedSo
        ? areNumbers && alike > 0.7
        : named >= NAME_POINTS.things || (areNumbers && alike > 0.3))
    );
  };
  return !columns.some((a, at) => columns.slice(at + 1).some((b) => mayBeEnds(a, b)));
}

/** What the file is, as in "a README", or nothing if it may hold edges. `head` is decompressed. */
export function companionKindOf(path: string, head: Buffer): string | undefined {
  const name = basename(path).replace(/\.(?:gz|bz2|zst|xz)$/, '');
  if (DOCUMENT_ENDING.test(name)) return 'a document';
  const isNamedNodes = NODE_NAME.test(name) && !EDGE_NAME.test(name);
  const start = head.toString('latin1', 0, 200);
  // Most parts start with two integers or are no text, and thousands of them must cost little.
  if (!isNamedNodes && /^\d+[ \t,]\d+[ \t,\r\n]/.test(start)) return undefined;
  if (start.includes('\0') || /^\s*[<{[]/.test(start))
    return NOTE_NAME.test(name) && /^(?:read_?me|licen[cs]e)\b/i.test(name)
      ? 'a README or a licence'
      : undefined;

  const { lines } = sampleOf(head, new Encoding(), head.length < COMPANION_HEAD_BYTES);
  const raws = lines.filter(isRow);
  const { rows, delimiter } = rowsIn(lines);
  const width = usualWidth(rows);
  const isEven = shareOf(rows, ({ length }) => length === width) >= 0.9;
  const isTable =
    shareOf(rows, isIntegerPair) > 0.5 ||
    (isEven && rows.length > 2 && width > 1 && (delimiter !== BLANKS || width < 4));
  if (!isTable && NOTE_NAME.test(name) && lines.length > 0) return 'a README or a licence';
  const isSentence = (raw: string): boolean =>
    isProse(raw) && /[a-z][.,:;!?](?: |$)/.test(raw) && raw.split(' ').length > 4;
  if (!isTable && !isEven && raws.length > 1 && shareOf(raws, isSentence) >= 0.2) return 'prose';
  if (rows.length < 2) return undefined;
  const isList =
    rows.every(({ length }) => length === 1) &&
    (isNamedNodes || (rows.length > 2 && rows.slice(1).every(([id]) => isInteger(id))));
  return isList || (width > 1 && isNodeTable(rows, isNamedNodes))
    ? 'a table of vertices'
    : undefined;
}
