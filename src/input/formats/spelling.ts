// Ids as tools spell them: pandas' `2.0`, R's `1e+05` and `NA`. See "Ids" in docs/input.md.
import { BadLine, quoted } from '../faults.js';
import type { IdStyle } from '../layout.js';
import { isInteger } from './cells.js';
import { UnreadEdge } from './values.js';

const MISSING = /^(?:NA|<NA>|#?N\/A|NULL|null|NaN|nan|None|\\N)$/;
/** No tool writes `1e3`, which is more likely hexadecimal. */
const FLOAT = /^(-?)(?:(0|[1-9]\d*)\.0+|(\d)(?:\.(\d+)[eE]\+?|[eE]\+)(\d{1,3}))$/;

/** A spreadsheet rounds a long number to this many decimals, as in 1.23457E+11. */
const ROUNDED_DECIMALS = 5;

export const isMissingMark = (cell: string): boolean => MISSING.test(cell);

/** The plain form of a whole number that is written with a point or an exponent. */
export function integerSpelledBy(cell: string): string | undefined {
  const [match, sign, whole, first, decimals = '', exponent] = FLOAT.exec(cell) ?? [];
  if (!match || /[1-9]/.test(decimals.slice(Number(exponent)))) return undefined;
  const digits = whole ?? first + decimals.padEnd(Number(exponent), '0').slice(0, Number(exponent));
  return /^0+$/.test(digits) ? '0' : sign + digits.replace(/^0+/, '');
}

export const spellsInteger = (cell: string): boolean =>
  isInteger(cell) || integerSpelledBy(cell) !== undefined;

/** Whether a line reads as a sentence or a log's message, rather than as two names. */
export function isProse(raw: string): boolean {
  const words = raw.replace(/\{.*/, '').trim().split(/ +/);
  if (words.length < 2 || raw.includes('\t')) return false;
  const plain = words.filter((word) => /^[("[]?[A-Za-z\x80-\xff']{2,}[.,:;!?)"\]]*$/.test(word));
  if (words.length > 2)
    return (
      plain.length > 2 ||
      (plain.length === 2 && !/^[\d.]+$/.test(words[2])) ||
      (plain.length === 2 && /[.:!]$/.test(words[0]))
    );
  return /^[A-Z][a-z]+ [a-z]+$|^[A-Za-z]+: |[a-z][.!)]$/.test(raw.trim());
}

function hasLostDigits(cell: string, integer: string): boolean {
  const [, , , , decimals = '', exponent] = FLOAT.exec(cell)!;
  const isPadded =
    decimals.length >= ROUNDED_DECIMALS - 1 &&
    decimals.length < Number(exponent) &&
    cell.includes('E');
  return isPadded || !Number.isSafeInteger(Number(integer));
}

/** By now a checkpoint may hold the lines before, and one file is read one way. */
const THE_FLAG = '--exact-ids (and --fresh, if there is a checkpoint)';
const AS_IT_IS = `to take such ids as they are, give ${THE_FLAG}`;

/** Reads the ids of one input by the styles of its two columns, and remembers what to tell. */
export class IdSpelling {
  /** A number has been respelt and that was noted, so the scanners may do the same. */
  hasRespelled = false;
  private hasMetName = false;
  private remarks: [topic: string, text: string][] = [];

  constructor(readonly styles: readonly IdStyle[] = []) {}

  /** The id in a cell of the source (`end` 0) or the target (1). `line` is there to tell prose. */
  idOf(cell: string, end: number, isQuoted: boolean, line?: string): string {
    const style = this.styles[end] ?? 'words';
    if (style === 'words' || cell === '' || isInteger(cell)) return cell;
    const role = end === 0 ? 'source' : 'target';
    const isKept = isQuoted && style !== 'quoted integers';
    if (!isKept && isMissingMark(cell))
      throw new BadLine(`the ${role} is ${cell}, a missing value; ${AS_IT_IS}`);
    if (style === 'quoted words') return cell;

    const integer = isKept ? undefined : integerSpelledBy(cell);
    if (integer === undefined) {
      if (!isQuoted && line && isProse(line))
        throw new BadLine(`${quoted(line)} is text among integer ids; ${AS_IT_IS}`);
      if (!this.hasMetName)
        this.remarks.push([
          'names',
          `warning: ${quoted(cell)} stands among integer ids, and is read as a name; take its line out, or if it is meant give ${THE_FLAG}`,
        ]);
      this.hasMetName = true;
      return cell;
    }
    if (hasLostDigits(cell, integer)) {
      throw new UnreadEdge(
        `the ${role} ${cell} is a rounded number, so ids may have merged; write the file again with whole integers, or ${AS_IT_IS}`,
      );
    }
    if (!this.hasRespelled)
      this.remarks.push([
        'respelled',
        `${cell} is read as the integer ${integer}, and so are others like it; ${AS_IT_IS}`,
      ]);
    this.hasRespelled = true;
    return integer;
  }

  /** What the user has not been told yet. */
  takeRemarks(): [topic: string, text: string][] {
    return this.remarks.splice(0);
  }
}
