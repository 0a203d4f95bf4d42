// How a table writes its ids, which tells what a cell such as `2.0` or `NA` means.
import { type IdStyle, type Layout } from '../layout.js';
import { integerSpelledBy, isMissingMark, isProse, spellsInteger } from '../formats/spelling.js';
import type { Wishes } from '../wishes.js';
import { type Row, shareOf } from './rows.js';

type Cells = Pick<Row, 'cells' | 'inQuotes'> & Partial<Pick<Row, 'raw'>>;

/** A column of integers stays one through this share of names. */
const STRAYS = 0.1;

function styleOf(rows: readonly Cells[], column: number, quotesIntegers: boolean): IdStyle {
  const cells = rows
    .map(({ cells, inQuotes }) => ({ text: cells[column], isQuoted: inQuotes[column] }))
    .filter(({ text, isQuoted }) => text && (isQuoted || !isMissingMark(text)));
  if (cells.length === 0) return 'words';
  const names = cells.filter(
    ({ text, isQuoted }) => !spellsInteger(text) || (isQuoted && !quotesIntegers),
  );
  // Ids such as 1.0 and 1.5 are versions, and there the ending counts.
  const hasFractions = names.some(({ text, isQuoted }) => !isQuoted && /^\d+\.\d+$/.test(text));
  if (names.length <= STRAYS * cells.length && !hasFractions)
    return quotesIntegers ? 'quoted integers' : 'integers';
  return names.every(({ isQuoted }) => isQuoted) ? 'quoted words' : 'words';
}

export function idStylesOf(
  rows: readonly Cells[],
  ends: readonly number[],
  wishes: Wishes,
): Pick<Layout, 'idStyles' | 'exactIds'> {
  if (wishes.exactIds) return { exactIds: true };
  const isStray = ({ cells, inQuotes, raw }: Cells): boolean =>
    raw !== undefined &&
    isProse(raw) &&
    ends.some((end) => !inQuotes[end] && !spellsInteger(cells[end] ?? ''));
  const body = shareOf(rows, isStray) <= 0.5 ? rows.filter((row) => !isStray(row)) : rows;
  // Whoever writes both 007 and 7.0 means the spelling.
  const has = (test: (cell: string) => unknown): boolean =>
    body.some(({ cells }) => ends.some((end) => test(cells[end] ?? '')));
  if (has((cell) => /^0\d+$/.test(cell)) && has(integerSpelledBy)) return {};
  // Quotes keep a cell as it is, unless the writer puts them around plain integers too.
  const quotesIntegers = body.some(({ cells, inQuotes }) =>
    ends.some((end) => inQuotes[end] && /^\d+$/.test(cells[end])),
  );
  const [source, target] = ends.map((end) => {
    const style = styleOf(body, end, quotesIntegers);
    // Among names, a line of many words is a row like any other.
    return body.length < rows.length && !style.endsWith('integers')
      ? styleOf(rows, end, quotesIntegers)
      : style;
  });
  return source === 'words' && target === 'words' ? {} : { idStyles: [source, target] };
}
