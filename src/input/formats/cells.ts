// Splits raw text into cells: RFC 4180, with padding, and with the backslash escapes of Spark.

/** As a delimiter: any run of spaces and tabs. */
export const BLANKS = ' ';

export const isInteger = (cell = ''): boolean => /^-?\d+$/.test(cell);
export const isNumeric = (cell = ''): boolean =>
  /^[+-]?(\d+[.,]?\d*|\.\d+)(e[+-]?\d+)?$/i.test(cell);

// String's own trim and \s would also take the byte A0 off the end of a UTF-8 character.
export function trimBlanks(raw: string): string {
  let [start, end] = [0, raw.length];
  while (raw[start] === ' ' || raw[start] === '\t') start++;
  while (end > start && (raw[end - 1] === ' ' || raw[end - 1] === '\t')) end--;
  return raw.slice(start, end);
}

export const wordsOf = (raw: string): string[] => raw.match(/[^ \t]+/g) ?? [];

export const isComment = (raw: string): boolean => /^[ \t]*[#%]/.test(raw);

/** A quote is still open at the end of the text. */
export const OPEN_QUOTE = 'open';
/** A quote ran on into a later line, where nothing closed it properly. */
export const STRAY_QUOTE = 'stray';

/** Where the quote that opens at `start` closes, or -1. */
function closingQuote(raw: string, start: number, hasBackslashes: boolean): number {
  for (let at = start + 1; at < raw.length; at++) {
    if (hasBackslashes ? raw[at] === '\\' : raw[at] === '"' && raw[at + 1] === '"') at++;
    else if (raw[at] === '"') return at;
  }
  return -1;
}

function cellEnd(raw: string, from: number, delimiter: string): number {
  let at = from;
  while (
    at < raw.length &&
    !raw.startsWith(delimiter, at) &&
    !(delimiter === BLANKS && raw[at] === '\t')
  )
    at++;
  return at;
}

function quotedCell(raw: string, start: number, delimiter: string): [string, number] | undefined {
  for (const hasBackslashes of [false, true]) {
    const close = closingQuote(raw, start, hasBackslashes);
    if (close < 0) continue;
    const end = cellEnd(raw, close + 1, delimiter);
    if (trimBlanks(raw.slice(close + 1, end)) !== '') continue;
    const inside = raw.slice(start + 1, close);
    return [inside.replace(hasBackslashes ? /\\(["\\])/g : /"(")/g, '$1'), end];
  }
  return undefined;
}

type Split = string[] | typeof OPEN_QUOTE | typeof STRAY_QUOTE;

function splitQuoted(raw: string, delimiter: string, enough: number, inQuotes: boolean[]): Split {
  const cells: string[] = [];
  for (let at = 0; at <= raw.length && cells.length < enough; at += delimiter.length) {
    while (raw[at] === ' ' || (raw[at] === '\t' && delimiter !== '\t')) at++;
    if (delimiter === BLANKS && at === raw.length) break;
    let cell = raw[at] === '"' ? quotedCell(raw, at, delimiter) : undefined;
    inQuotes[cells.length] = cell !== undefined;
    if (!cell) {
      const close = raw[at] === '"' ? closingQuote(raw, at, false) : at;
      if (close < 0) return OPEN_QUOTE;
      // Text follows the closing quote, as in `"Doc" Brown`: the quotes are part of the cell.
      const end = cellEnd(raw, close, delimiter);
      cell = [trimBlanks(raw.slice(at, end)), end];
      if (/[\r\n]/.test(cell[0])) return STRAY_QUOTE;
    }
    cells.push(cell[0]);
    at = cell[1];
  }
  return cells;
}

/**
 * In a list separated by blanks, what follows the first `needed` cells is free text.
 * `inQuotes` is told which cells stood in quotes.
 */
export function splitCells(
  raw: string,
  delimiter: string,
  needed = Infinity,
  inQuotes: boolean[] = [],
): Split {
  if (delimiter !== BLANKS) {
    if (raw.includes('"')) return splitQuoted(raw, delimiter, Infinity, inQuotes);
    return raw.split(delimiter).map(trimBlanks);
  }
  const words = wordsOf(raw);
  // Where a line has tabs they separate, and spaces belong to the ids, unless those are numbers.
  if (trimBlanks(raw).includes('\t') && !(isInteger(words[0]) && isInteger(words[1]))) {
    const cells = splitQuoted(trimBlanks(raw).replace(/\t[ \t]+/g, '\t'), '\t', needed, inQuotes);
    if (Array.isArray(cells)) return cells;
  }
  return raw.includes('"') ? splitQuoted(raw, BLANKS, needed, inQuotes) : words;
}
