// Finds a text file's layout from a sample of its lines and the user's flags.
import { Refusal } from '../faults.js';
import { wordsOf } from '../formats/cells.js';
import { type Layout, describeLayout } from '../layout.js';
import type { Clues } from './clues.js';
import type { Finding } from '../finding.js';
import { detectEdgeList } from './edge-list.js';
import { detectJsonLines } from './json-keys.js';
import { detectAdjacencyLists, detectSif } from './lists.js';
import { detectMatrix } from './matrix.js';
import {
  couldBeMetis,
  detectDimacs,
  detectKonect,
  detectMatrixMarket,
  detectMetis,
  detectPajek,
} from './numbered.js';
import { isIntegerPair } from './rows.js';
import { OPENING_ROWS, isRow } from './sample.js';
import { refuseBinary, refuseKnownText } from './signatures.js';

/** Tried in this order. Each comes with what its absence is called when the user asked for it. */
const DETECTORS: [Layout['format'], (clues: Clues) => Finding | Layout | undefined, string][] = [
  ['konect', detectKonect, 'a KONECT header'],
  ['pajek', detectPajek, 'a Pajek "*Vertices n" line'],
  ['dimacs', detectDimacs, 'a DIMACS "p edge n m" line'],
  ['mtx', detectMatrixMarket, 'a Matrix Market size line'],
  ['jsonl', detectJsonLines, 'JSON Lines'],
  ['metis', detectMetis, 'a METIS header of 2 to 4 numbers'],
  ['matrix', detectMatrix, 'rows of numbers, all of one length'],
  ['sif', detectSif, 'SIF'],
  ['adjlist', detectAdjacencyLists, 'an adjacency list'],
];

/** These have no mark, and are told by their shape alone. */
const UNMARKED: Layout['format'][] = ['metis', 'matrix', 'sif', 'adjlist'];

/** Whether the flags, or the part before, say that this is a table rather than that format. */
function isRuledOut(format: Layout['format'], { wishes, like }: Clues): boolean {
  if (wishes.format) return wishes.format !== format;
  if (!UNMARKED.includes(format)) return false;
  if (format === 'metis') return wishes.header !== undefined || wishes.delimiter !== undefined;
  const namesColumns = Object.values(wishes.columns).some(Boolean);
  return (
    namesColumns ||
    (like?.format === 'edges' && like.names !== undefined) ||
    (wishes.header === true && format !== 'matrix')
  );
}

function detectFormat(clues: Clues): Finding {
  // The last part of a list may be too short to show what it is.
  const { like } = clues;
  if (
    !clues.wishes.format &&
    (like?.format === 'adjlist' || like?.format === 'sif') &&
    clues.lines.length < OPENING_ROWS / 10
  )
    return { layout: like };
  for (const [format, detect, missing] of DETECTORS) {
    const found = isRuledOut(format, clues) ? undefined : detect(clues);
    if (found) return 'layout' in found ? found : { layout: found };
    if (clues.wishes.format === format)
      throw new Refusal(`the file does not start with ${missing}; check --input-format`);
  }
  return detectEdgeList(clues);
}

export function detectLayout(clues: Clues): Finding {
  const { lines, wishes, encoding } = clues;
  if (wishes.format === 'parquet') throw new Refusal('Parquet can only be read from a plain file');
  refuseBinary(lines, wishes.delimiter);
  refuseKnownText(lines, wishes.format !== undefined);
  const finding = detectFormat(clues);
  const { layout } = finding;
  const { source, target, op } = wishes.columns;
  if (!layout.columns && (wishes.needsTimes || source || target || op)) {
    throw new Refusal(
      `this file (${describeLayout(layout)}) has no columns to choose, and no times for --time-column`,
    );
  }
  if (wishes.twoSided && !layout.sides) {
    throw new Refusal(
      `this file (${describeLayout(layout)}) has one set of vertices; leave out --two-sided`,
    );
  }
  return encoding.name ? { ...finding, layout: { ...layout, encoding: encoding.name } } : finding;
}

/**
 * How far the first few lines of a feed that is still arriving can be trusted: `none` until there
 * is a record, `full` if they are of a kind that later lines hardly ever overturn.
 */
export function confidenceIn(layout: Layout, lines: string[]): 'none' | 'some' | 'full' {
  if (layout.vertices !== undefined) return 'full';
  const body = lines.slice(layout.preamble).filter(isRow);
  if (body.length === 0) return 'none';
  if (layout.format !== 'edges' || layout.headerWidth) return 'full';
  const rows = body.map((raw) => wordsOf(raw.replace(layout.delimiter ?? ' ', ' ')));
  const isRagged = rows.some((words) => words.length !== rows[0].length);
  if (couldBeMetis(lines)) return isRagged ? 'none' : 'some';
  if (isIntegerPair(rows[0])) return 'full';
  // A word alone may be a title, and these lines open DIMACS and Pajek files.
  const isOpening = (words: string[]): boolean => words[0] === 'c' || /^\*network$/i.test(words[0]);
  const isPrelude = rows.every(isOpening) && rows.some((words) => words.length !== 2);
  return isPrelude || (rows.length === 1 && rows[0].length === 1) ? 'none' : 'some';
}

/** Whether the lines read so far mean the same under both. */
export function readsAlike(one: Layout, other: Layout): boolean {
  const essence = ({
    format,
    columns,
    delimiter,
    headerWidth,
    preamble,
    hasCounts,
  }: Layout): string =>
    JSON.stringify([
      format,
      format !== 'jsonl' && columns,
      delimiter?.replace('\t', ' '),
      (headerWidth || hasCounts) && preamble,
    ]);
  return essence(one) === essence(other);
}
