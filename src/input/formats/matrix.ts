// An adjacency matrix, a row a line. Each cell that is not zero or empty is a record.
import { BadLine } from '../faults.js';
import type { Layout } from '../layout.js';
import type { SourcePosition } from '../position.js';
import { isComment, isNumeric, splitCells } from './cells.js';
import { RowDecoder } from './row-decoder.js';
import { isMissingMark } from './spelling.js';
import { UnreadEdge, checkId } from './values.js';

/** NaN if the cell is no weight. */
export function weightOf(cell: string): number {
  if (cell === '0') return 0;
  if (isNumeric(cell)) return Number(cell.replace(',', '.'));
  if (/^true$/i.test(cell)) return 1;
  return /^(?:|-|\.|false)$/i.test(cell) || isMissingMark(cell) ? 0 : NaN;
}

/** R rewrites the labels above the columns, `1` as `X1` and `a b` as `a.b`, but not the rows'. */
export const labelKeyOf = (label: string): string =>
  label.replace(/^X(?=\d)/, '').replace(/[^\p{L}\p{N}_]/gu, '.');

export class MatrixDecoder extends RowDecoder {
  private readonly hasRowLabels: boolean;
  /** The columns' vertices. Without labels they are numbered from 1. */
  private readonly labels: readonly string[];
  /** Each label under itself and under its key. */
  private readonly labelled: Map<string, string>;

  constructor(layout: Layout, from: SourcePosition) {
    super(layout, from);
    const { width, labels, hasRowLabels } = layout.matrix!;
    this.hasRowLabels = hasRowLabels;
    this.labels = labels ?? Array.from({ length: width }, (_, column) => String(column + 1));
    const spellings = [labelKeyOf, String].flatMap((spell) =>
      this.labels.map((label) => [spell(label), label] as const),
    );
    this.labelled = new Map(layout.sides ? [] : spellings);
  }

  protected parse(raw: string): void {
    const { labels, out } = this;
    const cells = splitCells(raw, this.layout.delimiter!);
    if (isComment(raw) || (Array.isArray(cells) && !cells.some(Boolean))) return;
    const numbers = Array.isArray(cells) ? cells.slice(Number(this.hasRowLabels)) : [];
    if (numbers.length === labels.length + 1 && numbers.at(-1) === '') numbers.pop();
    const weights = numbers.map(weightOf);
    if (weights.length !== labels.length || weights.some(Number.isNaN)) {
      throw new UnreadEdge(`expected a row of ${labels.length} numbers`);
    }
    const vertex = this.vertexOf(cells[0]);
    if (this.row++ === 0) for (const label of labels) out.declare(label, 1);
    if (!weights.some(Boolean)) out.declare(vertex);
    for (const [column, weight] of weights.entries())
      if (weight !== 0) out.add(vertex, labels[column]);
  }

  private vertexOf(firstCell: string): string {
    const { labels, labelled, row } = this;
    if (this.hasRowLabels) {
      const label = checkId(this.encoding.decode(firstCell), 'source');
      return labelled.get(label) ?? labelled.get(labelKeyOf(label)) ?? label;
    }
    if (this.layout.sides) return String(row + 1);
    if (row < labels.length) return labels[row];
    throw new BadLine(
      `the matrix has more rows than its ${labels.length} columns; see --two-sided`,
    );
  }
}
