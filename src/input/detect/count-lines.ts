// Counts of the vertices and edges above a list: `12 24`, or each on a line of its own.
import { quoted } from '../faults.js';
import type { Row } from './rows.js';

/** Fewer rows than this can bear out a line of two counts by chance. */
const TELLING_ROWS = 5;
const TRAILING_ROWS = 2;

export interface Counts {
  /** How many rows hold counts. */
  readonly rows: number;
  readonly edges?: number;
  readonly doubt?: string;
}

const isCount = (cell: string): boolean => /^\d{1,15}$/.test(cell);

/** The largest id, or Infinity where the ids are not numbers. */
function largestId(body: Row[]): number {
  const ids = body.flatMap(({ cells }) => cells.slice(0, 2));
  return ids.every(isCount) ? Math.max(...ids.map(Number)) : Infinity;
}

function loneCounts(rows: Row[], isAll: boolean): Counts | undefined {
  const count = rows.findIndex(({ cells }) => cells.length > 1 || !isCount(cells[0]));
  if (count < 1 || count > 2) return undefined;
  const body = rows.slice(count);
  const numbers = rows.slice(0, count).map(({ cells }) => Number(cells[0]));
  const vertices = Math.min(
    largestId(body),
    new Set(body.flatMap(({ cells }) => cells.slice(0, 2))).size,
  );
  const countsEdges = (number: number): boolean =>
    isAll ? number === body.length : number >= body.length;
  const countsVertices = (number: number): boolean => number >= vertices;
  if (count === 2)
    return numbers.some(countsEdges) && numbers.some(countsVertices)
      ? { rows: 2, edges: numbers.findLast(countsEdges) }
      : undefined;
  return countsEdges(numbers[0]) || (countsVertices(numbers[0]) && body.length >= TELLING_ROWS)
    ? { rows: 1 }
    : undefined;
}

/** Whether the first of these rows could be counts at all, which is cheap to see. */
export function mayStartWithCounts([first, ...body]: Row[]): boolean {
  if (!first || first.cells.length > 3 || !first.cells.every(isCount) || body.length === 0)
    return false;
  const largest = largestId(body);
  return (
    first.cells.length === 1 ||
    largest === Infinity ||
    first.cells.slice(0, 2).every((count) => largest <= 1.05 * Number(count) + 1)
  );
}

/** The vertices come first, unless the counts are turned. The rows below must bear them out. */
function countsOnOneLine(
  [first, ...all]: Row[],
  isAll: boolean,
  isTurned: boolean,
): Counts | undefined {
  const [vertices, edges] = (isTurned ? [1, 0] : [0, 1]).map((column) =>
    Number(first.cells[column]),
  );
  // Undirected graphs are often listed in both directions, and a query or a 0 may follow the edges.
  const isTrailed =
    all.length >= 2 * TELLING_ROWS && all.length > edges && all.length <= edges + TRAILING_ROWS;
  const isBorneOut = isAll
    ? isTrailed || [edges, 2 * edges, edges / 2].includes(all.length)
    : 2 * edges >= all.length;
  const body = isAll && isTrailed ? all.slice(0, edges) : all;
  const ids = new Set(body.flatMap(({ cells }) => cells.slice(0, 2)));
  const areNames = ![...ids].some(isCount);
  if (!isBorneOut || ids.size > vertices + 1 || (largestId(body) > vertices && !areNames))
    return undefined;

  // An edge of a list that runs downward is larger than all below it too, but not by much.
  const runsDownward = body.every(
    ({ cells }, at) => Number(cells[0]) <= Number((body[at - 1] ?? first).cells[0]),
  );
  const standsOut = edges > 1.05 * vertices + 1 && (isAll || !runsDownward || edges > 2 * vertices);
  const differsInWidth = body.every(({ cells }) => cells.length !== first.cells.length);
  if (body.length >= TELLING_ROWS && (standsOut || (!isTurned && (differsInWidth || areNames))))
    return { rows: 1, edges };
  if (!standsOut && (body.length < TELLING_ROWS || runsDownward || isTurned)) return undefined;
  const doubt = `line ${first.line}, ${quoted(first.raw)}, is read as an edge; if it counts the vertices and edges, give --header`;
  return { rows: 0, doubt };
}

export function findCounts(rows: Row[], isAll: boolean): Counts | undefined {
  if (!mayStartWithCounts(rows)) return undefined;
  if (rows[0].cells.length > 1) {
    const readings = [false, true].map((isTurned) => countsOnOneLine(rows, isAll, isTurned));
    return readings.find((counts) => counts?.rows) ?? readings.find(Boolean);
  }
  // In contests the number of graphs comes first.
  const inner = rows[0].cells[0] === '1' ? findCounts(rows.slice(1), isAll) : undefined;
  return inner?.rows ? { ...inner, rows: inner.rows + 1 } : loneCounts(rows, isAll);
}
