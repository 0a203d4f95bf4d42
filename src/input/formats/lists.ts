// A vertex and all its neighbours on each line: adjacency lists, and SIF.
import { BadLine, quoted } from '../faults.js';
import { MAX_NEIGHBOR_LINE_BYTES } from '../limits.js';
import { BLANKS, isComment, splitCells } from './cells.js';
import { LineDecoder } from './line-decoder.js';
import { checkId } from './values.js';

/** The ids on a line, or nothing if a quote is left open. Without a delimiter they are integers. */
export function listedIds(raw: string, delimiter: string | undefined): string[] | undefined {
  if (delimiter === undefined) return raw.match(/[^ \t,;:[\]]+/g) ?? [];
  const cells = splitCells(raw.replace(/^([^ \t,;"]+):(?:[ \t]+|$)/, `$1${delimiter}`), delimiter);
  return Array.isArray(cells) ? cells.filter(Boolean) : undefined;
}

export class ListDecoder extends LineDecoder {
  override readonly maxLineBytes = MAX_NEIGHBOR_LINE_BYTES;

  protected scan(): void {}

  protected parse(raw: string): void {
    if (isComment(raw)) return;
    const { delimiter, format } = this.layout;
    const cells = listedIds(
      delimiter === BLANKS || !delimiter ? raw.replace(/[ \t]#(?: .*)?$/, '') : raw,
      delimiter,
    );
    const refuse = (cause: string): never => {
      throw new BadLine(`${cause} in ${quoted(this.encoding.display(raw))}`);
    };
    if (!cells) return refuse('a quote is never closed');
    if (cells.length === 0) return;
    if (delimiter === undefined && !cells.every((cell) => /^\d+$/.test(cell)))
      refuse('there is text among the integer ids');
    if (format === 'sif' && cells.length === 2) refuse('the relation has no target');
    const [vertex, ...neighbors] = (format === 'sif' ? cells.toSpliced(1, 1) : cells).map(
      (cell, at) => checkId(this.encoding.decode(cell), at === 0 ? 'source' : 'target'),
    );
    if (neighbors.length === 0) this.out.declare(vertex);
    for (const neighbor of neighbors) this.out.add(vertex, neighbor);
  }
}
