// Column names in a comment above the rows: `# source target time`, or Zeek's `#fields`.
import { BLANKS, isComment, splitCells } from '../formats/cells.js';
import type { Clues } from './clues.js';
import { findPair, indexOfName, isAttribute } from './column-names.js';
import { isFigure } from './profile.js';
import { type Row, areDistinct, cellsOf, usualWidth } from './rows.js';

const MARK = /^[ \t]*[#%]+ */;
const LABEL = /^[ \t]*[#%]+ *(?:fields|columns):?[ \t]+/i;

/** Prose such as `# edges from to` must not move the columns. */
function namesEndsSurely(names: string[]): boolean {
  const pair = findPair(names);
  if (pair?.strength !== 'sure') return false;
  const isExpected = (name: string, at: number): boolean =>
    at === pair.source || at === pair.target || isAttribute(name) || /^(#|id|index)$/i.test(name);
  return names.slice(0, Math.max(pair.source, pair.target)).every(isExpected);
}

export function commentedNames(
  { lines, encoding, wishes }: Clues,
  rows: Row[],
  delimiter: string,
): string[] | undefined {
  const comments = lines.slice(0, rows[0] ? rows[0].line - 1 : undefined).filter(isComment);
  if (comments.length === 0 || wishes.header === false) return undefined;
  const width = usualWidth(cellsOf(rows));
  const split = (raw: string, marks = [delimiter, BLANKS]): string[][] =>
    marks
      .map((mark) => splitCells(encoding.display(raw), mark))
      .filter((names) => Array.isArray(names))
      .filter((names) => rows.length === 0 || names.length === width);

  const labelled = comments.findLast((raw) => LABEL.test(raw));
  const [declared] = labelled ? split(labelled.replace(LABEL, '')) : [];
  if (declared) return declared;

  const last = comments.at(-1)!;
  const spellings = [last.replace(MARK, ''), last].flatMap((raw) => split(raw));
  const wished = Object.values(wishes.columns).filter((wish) => typeof wish === 'string');
  if (wished.length > 0)
    return spellings.find((names) => wished.every((name) => indexOfName(names, name) >= 0));
  // Prose has no tabs, and puts a space after its commas. A row that was commented out has figures.
  const isSetAsRow = delimiter !== BLANKS && width > 2 && !last.includes(`${delimiter} `);
  const [asRow] = isSetAsRow ? split(last.replace(MARK, ''), [delimiter]) : [];
  const areLabels = asRow && areDistinct(asRow) && !asRow.some(isFigure);
  return spellings.find(namesEndsSurely) ?? (areLabels ? asRow : undefined);
}
