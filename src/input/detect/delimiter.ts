// Which character separates the columns of an edge list.
import { Refusal, quoted } from '../faults.js';
import { BLANKS, trimBlanks, wordsOf } from '../formats/cells.js';
import { findPair } from './column-names.js';
import { isTime } from './profile.js';
import {
  HEADER_ROWS,
  type Row,
  cellsOf,
  isIntegerPair,
  rowsOf,
  shareOf,
  usualWidth,
} from './rows.js';
import { isRow } from './sample.js';

/** Control-A is Hive's. */
const PUNCTUATION = [';', ',', '|', '\x01'];

/** What speaks for a delimiter, the weightiest first. */
function evidenceFor(delimiter: string, rows: Row[]): number[] {
  const width = usualWidth(cellsOf(rows));
  const split = shareOf(rows, ({ cells }) => cells.length > 1);
  const hasHeader = rows.slice(0, HEADER_ROWS).some(({ cells }, at) => {
    const fits = cells.length === width || at === rows.length - 1 || delimiter !== BLANKS;
    return fits && findPair(cells)?.strength === 'sure';
  });
  const areNumbers = shareOf(rows, ({ cells }) => isIntegerPair(cells)) > 0.5;
  // A comma that is always followed by a space or set between digits is likely part of the text.
  const isInText =
    delimiter === ',' && rows.every(({ raw }) => !/,(?! )/.test(raw.replace(/\d,\d/g, '')));
  const uniform = shareOf(rows, ({ cells }) => cells.length === width);
  return [Number(hasHeader), Number(areNumbers), split, uniform, Number(!isInText)];
}

const compare = (a: number[], b: number[]): number => a.map((x, i) => b[i] - x).find(Boolean) ?? 0;

/** Tabs alone, where ids hold spaces or cells may be empty. Otherwise any blanks. */
function tabsOrBlanks(lines: string[]): string {
  const rows = rowsOf(lines, '\t').filter(({ cells }) => cells.length > 1);
  if (shareOf(rows, ({ cells }) => isIntegerPair(wordsOf(cells[0]))) > 0.5) return BLANKS;
  if (rows.every(({ cells }) => cells[0] === '') || rows.every(({ cells }) => cells[1] === ''))
    return BLANKS;
  const hasSpacedIds = rows.some(
    ({ raw, cells }) => `${cells[0]}${cells[1]}`.includes(' ') && !isIntegerPair(wordsOf(raw)),
  );
  const width = usualWidth(cellsOf(rows));
  const isTable = width > 2 && shareOf(rows, ({ cells }) => cells.length === width) >= 0.75;
  const spansLines = rows.some(({ raw }) => raw.includes('\n'));
  return hasSpacedIds || isTable || spansLines ? '\t' : BLANKS;
}

/** Whether the words are the columns, though some of them hold the punctuation. */
function wordsAreColumns(rows: Row[], punctuation: string, share: number): boolean {
  // NetworkX's attributes, a remark, a time or a decimal comma after the two ids.
  const endsInText = ({ cells: [u, v, third = ''] }: Row): boolean =>
    !`${u}${v}`.includes(punctuation) && (/^([{#]|-?\d+,\d+$)/.test(third) || isTime(third));
  if (shareOf(rows, endsInText) > 0.75) return true;
  const isPadded = rows.some(({ cells }) => cells.some((cell) => cell.endsWith(punctuation)));
  return share < 1 && !isPadded && rows.every(({ cells }) => cells.length === 2);
}

/** How many of the ids in the first two cells are in both. */
function sharedShare(rows: Row[]): number {
  const [sources, targets] = [0, 1].map(
    (column) => new Set(rows.map(({ cells }) => cells[column])),
  );
  return shareOf([...sources], (id) => targets.has(id));
}

/** A run of marks that stands between the first two words of every line, like MovieLens' `::`. */
function unusualDelimiter(raws: string[]): string | undefined {
  const markOf = (raw: string): string | undefined =>
    /^[\w.\x80-\xff-]*\w(::|:|~|\^|->|=>)[\w\x80-\xff][^ \t]*$/.exec(raw)?.[1];
  const mark = markOf(raws[0] ?? '');
  return raws.length > 1 && raws.every((raw) => markOf(raw) === mark) ? mark : undefined;
}

export function chooseDelimiter(lines: string[], extension: string): string {
  const raws = lines.filter(isRow);
  const [best, second] = PUNCTUATION.filter((mark) => raws.some((raw) => raw.includes(mark)))
    .map((mark) => ({ mark, evidence: evidenceFor(mark, rowsOf(lines, mark)) }))
    .filter(({ evidence: [hasHeader, , split] }) => hasHeader || split >= 0.5)
    .sort((a, b) => compare(a.evidence, b.evidence));
  const hasInnerTab = ({ raw }: Row): boolean => /[^,;|\t] *\t+ *[^,;|\t]/.test(trimBlanks(raw));
  const isTabbed =
    raws.some((raw) => raw.includes('\t')) && shareOf(rowsOf(lines, '\t'), hasInnerTab) >= 0.5;
  const blanks = isTabbed ? tabsOrBlanks(lines) : BLANKS;
  if (!best) return unusualDelimiter(raws) ?? blanks;

  const rows = rowsOf(lines, blanks);
  const lead = compare(best.evidence.slice(0, 2), evidenceFor(blanks, rows).slice(0, 2));
  // A comma may be in each time or each id, and then only the words are the same in both columns.
  const areWordsEnds =
    rows.every(({ cells }) => cells.length > 1) &&
    sharedShare(rows) >= 0.3 &&
    sharedShare(rowsOf(lines, best.mark)) < 0.3 &&
    !rows.some(({ cells }) => cells[0].endsWith(best.mark));
  if (
    lead > 0 ||
    (lead === 0 && (isTabbed || areWordsEnds || wordsAreColumns(rows, best.mark, best.evidence[2])))
  ) {
    return blanks;
  }
  if (!second || compare(best.evidence, second.evidence) < 0) return best.mark;
  if (extension === 'csv' && best.mark === ',') return ',';
  throw new Refusal(
    `the columns may be separated by ${quoted(best.mark)} or by ${quoted(second.mark)}; ` +
      'say which with --delimiter',
  );
}
