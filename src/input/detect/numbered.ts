// The headers of Matrix Market, DIMACS, Pajek, METIS and KONECT files.
import { whyVerticesCannotFit } from '../../graph/memory/budget.js';
import { MAX_VERTICES } from '../../graph/limits.js';
import { Refusal } from '../faults.js';
import { isComment, wordsOf } from '../formats/cells.js';
import type { Layout } from '../layout.js';
import type { Clues } from './clues.js';
import type { Finding } from '../finding.js';
import { detectEdgeList } from './edge-list.js';
import { isRow } from './sample.js';
import { sidesFor } from './two-sides.js';

/** A part of a METIS file is believed from this many lines that agree, or from one this wide. */
const TELLING_LINES = 8;
const HUB_WIDTH = 100;

const areCounts = (words: string[]): boolean => words.every((word) => /^\d+$/.test(word));

function declaring(
  format: Layout['format'],
  at: number,
  vertices: string,
  entries?: number,
): Layout {
  if (Number(vertices) > MAX_VERTICES) {
    const count = vertices.slice(0, 30);
    throw new Refusal(
      `the header declares ${count} vertices, more than the limit of ${MAX_VERTICES}`,
      at + 1,
    );
  }
  const unfit = whyVerticesCannotFit(Number(vertices));
  if (unfit) throw new Refusal(`the header declares ${vertices} vertices: ${unfit}`, at + 1);
  return {
    format,
    preamble: at + 1,
    vertices: Number(vertices),
    ...(Number.isSafeInteger(entries) && { entries }),
  };
}

export function detectMatrixMarket({ lines, extension, wishes }: Clues): Layout | undefined {
  const banner = lines.find((raw) => raw.trim() !== '')?.match(/^\s*%+\s*MatrixMarket.*/i)?.[0];
  const at = lines.findIndex(isRow);
  if (banner && /\barray\b/i.test(banner)) {
    throw new Refusal('this is a dense Matrix Market array; only the coordinate form lists edges');
  }
  const size = wordsOf(lines[at] ?? '');
  if (size.length !== 3 || !areCounts(size)) return undefined;
  const [rows, columns, entries] = size.map(Number);
  if (!banner && !wishes.format) {
    // Without its banner, the size line shows by being square, wider than the rest, and their bound.
    const body = lines
      .slice(at + 1)
      .filter(isRow)
      .map(wordsOf);
    const isBound = body.every((words) => words.slice(0, 2).every((id) => +id >= 1 && +id <= rows));
    const standsOut =
      extension === 'mtx' ||
      (entries >= body.length && body.length > 1 && body.every((words) => words.length === 2));
    if (rows !== columns || !isBound || !standsOut) return undefined;
  }
  if (wishes.twoSided && !/symmetric|hermitian/i.test(banner ?? '')) {
    const both = declaring('mtx', at, String(rows + columns), entries);
    return { ...both, sourceVertices: rows, ...sidesFor(wishes) };
  }
  if (rows !== columns) {
    throw new Refusal(
      `the matrix is ${rows} by ${columns}, so row 1 and column 1 are not one vertex; ` +
        'give --two-sided, or to merge them all the same --input-format edges --header',
      at + 1,
    );
  }
  return declaring('mtx', at, size[0], entries);
}

export function detectDimacs({ lines }: Clues): Layout | undefined {
  const at = lines.findIndex((raw) => isRow(raw) && !/^\s*c/.test(raw));
  const [, problem, vertices] = /^\s*p\s+([a-z]\S*)\s+(\d+)\s+\d+\s*$/i.exec(lines[at] ?? '') ?? [];
  if (problem === undefined) return undefined;
  if (/cnf|sat/i.test(problem)) throw new Refusal('this is a DIMACS formula, not a graph', at + 1);
  // The edge count is not kept: files differ on whether it counts an edge once or twice.
  return declaring('dimacs', at, vertices);
}

export function detectPajek({ lines }: Clues): Layout | undefined {
  const at = lines.findIndex((raw) => isRow(raw) && !/^\s*\*network/i.test(raw));
  const vertices = /^\s*\*vertices\s+(\d+)/i.exec(lines[at] ?? '')?.[1];
  return vertices === undefined ? undefined : declaring('pajek', at, vertices);
}

export function detectKonect(clues: Clues): Finding | undefined {
  const { wishes, lines } = clues;
  const kind = /^%\s*(sym|asym|bip)(\s+[a-z]+)?\s*$/.exec(lines[0] ?? '')?.[1];
  if (!kind && !wishes.format) return undefined;
  if (kind === 'bip' && !wishes.twoSided) {
    throw new Refusal(
      'this KONECT network is bipartite: each side counts from 1, so different vertices share ' +
        'numbers; give --two-sided, or to merge them all the same --input-format edges',
    );
  }
  const hasTimes = wordsOf(lines.find(isRow) ?? '').length >= 4;
  const { source = 1, target = 2, time = hasTimes ? 4 : undefined } = wishes.columns;
  const columns = wishes.columns.op ? { ...wishes.columns, time } : { source, target, time };
  const { layout, columns: samples } = detectEdgeList({
    ...clues,
    wishes: { ...wishes, header: false, columns },
  });
  return { layout: { ...layout, format: 'konect' }, columns: samples };
}

/** How the lines bear out a METIS header: nothing if they contradict it. */
function checkMetis(
  layout: Layout,
  body: string[][],
): { isWhole: boolean; mutual: number } | undefined {
  const { vertices = 0, vertexWeights, edgeWeights } = layout;
  const lists = body.map((words) => {
    const listed = words.slice(vertexWeights).filter((_, i) => !edgeWeights || i % 2 === 0);
    return new Set(listed.map(Number));
  });
  let [entries, mutual] = [0, 0];
  for (const [row, neighbors] of lists.entries()) {
    const isOdd = edgeWeights && body[row].slice(vertexWeights).length % 2 === 1;
    if (isOdd || !areCounts(body[row]) || (row >= vertices && neighbors.size > 0)) return undefined;
    for (const neighbor of neighbors) {
      if (neighbor < 1 || neighbor > vertices || neighbor === row + 1) return undefined;
      if (lists[neighbor - 1]?.has(row + 1) === false) return undefined;
      if (neighbor <= lists.length) mutual++;
      entries++;
    }
  }
  return { isWhole: entries > 0 && entries === layout.entries && mutual === entries, mutual };
}

function metisParts(
  lines: string[],
): { at: number; header: string[]; body: string[][]; layout: Layout } | undefined {
  const at = lines.findIndex(isRow);
  const header = wordsOf(lines[at] ?? '');
  const [vertices, edges, flags = '0', weights = '1'] = header;
  if (header.length < 2 || header.length > 4 || !areCounts(header) || !/^[01]{1,3}$/.test(flags))
    return undefined;
  const [hasSizes, hasWeights, hasEdgeWeights] = [...flags.padStart(3, '0')].map(Number);
  const vertexWeights = hasSizes + hasWeights * Number(weights);
  const layout: Layout = {
    format: 'metis',
    vertices: Number(vertices),
    entries: 2 * Number(edges),
    ...(vertexWeights > 0 && { vertexWeights }),
    ...(hasEdgeWeights === 1 && { edgeWeights: true }),
  };
  return {
    at,
    header,
    layout,
    body: lines
      .slice(at + 1)
      .filter((raw) => !isComment(raw))
      .map(wordsOf),
  };
}

/** Whether more lines could yet show these to be the start of a METIS file. */
export function couldBeMetis(lines: string[]): boolean {
  const parts = metisParts(lines);
  const { vertices = 0, entries = 0 } = parts?.layout ?? {};
  return (
    entries > 0 &&
    entries <= vertices * (vertices - 1) &&
    Boolean(checkMetis(parts!.layout, parts!.body))
  );
}

/** METIS has no mark, and its header looks like an edge. Its lists being mutual give it away. */
export function detectMetis({ lines, extension, wishes }: Clues): Layout | undefined {
  const parts = metisParts(lines);
  if (!parts) return undefined;
  const { at, header, body, layout } = parts;
  const found = (): Layout => ({ ...layout, ...declaring('metis', at, header[0], layout.entries) });
  const widths = new Set(body.filter((words) => words.length > 0).map((words) => words.length));
  const isRagged = [...widths].some((width) => width !== header.length);
  const check = checkMetis(layout, body);
  const isNamedSo = extension === 'graph' || extension === 'metis';
  const isEdgeless = layout.entries === 0 && widths.size === 0 && body.length > 0;
  if (wishes.format || (isNamedSo && (isRagged || isEdgeless || check?.mutual))) return found();
  if (!check || !couldBeMetis(lines)) return undefined;
  const hasHub = [...widths].some((width) => width >= HUB_WIDTH);
  const isBorneOut = body.length >= TELLING_LINES && (check.mutual > 0 || widths.size >= 3);
  if (!check.isWhole && !hasHub && !isBorneOut) return undefined;
  if (isRagged) return found();
  throw new Refusal(
    'this reads both as METIS and as an edge list; say which with --input-format metis or --input-format edges',
  );
}
