// Formats whose header declares the vertices 1 to n: Matrix Market, DIMACS, METIS and Pajek.
import { BadLine, Refusal, quoted } from '../faults.js';
import type { Layout } from '../layout.js';
import { MAX_NEIGHBOR_LINE_BYTES } from '../limits.js';
import type { SourcePosition } from '../position.js';
import { Byte } from './ascii.js';
import { isComment, isNumeric, wordsOf } from './cells.js';
import { LineDecoder } from './line-decoder.js';
import { RowDecoder } from './row-decoder.js';
import { scanIntegers } from './scan-integers.js';

const highestNumber = ({ vertices = 0, sourceVertices = vertices }: Layout): number =>
  Math.max(sourceVertices, vertices - sourceVertices);

function numberedVertex(word: string, { layout, encoding }: LineDecoder): number {
  const vertices = highestNumber(layout);
  const vertex = /^\d+$/.test(word) ? Number(word) : 0;
  if (vertex >= 1 && vertex <= vertices) return vertex;
  const shown = quoted(encoding.display(word));
  throw new BadLine(`${shown} is not among the vertices 1 to ${vertices} of the header`);
}

abstract class NumberedDecoder extends LineDecoder {
  protected readonly vertices = highestNumber(this.layout);

  protected scanPairs(tag = 0): void {
    scanIntegers(this.cursor, this.out, { delimiter: Byte.Space, tag, vertices: this.vertices });
  }

  protected vertex(word: string): number {
    return numberedVertex(word, this);
  }

  protected addPair(words: string[]): void {
    if (words.length < 2) throw new BadLine(`expected 2 vertices, found ${words.length}`);
    this.out.add(this.vertex(words[0]), this.vertex(words[1]));
  }

  protected addAround(vertex: number, neighbors: number[]): void {
    for (const neighbor of neighbors) this.out.add(vertex, neighbor);
  }
}

export class MatrixMarketDecoder extends NumberedDecoder {
  protected scan(): void {
    this.scanPairs();
  }

  protected parse(raw: string): void {
    const words = wordsOf(raw);
    if (words.length > 0 && !isComment(raw)) this.addPair(words);
  }
}

/** Comments, and what DIMACS says of vertices and of how the graph was made. */
const DIMACS_REMARKS = /^[ \t]*(?:[c#%]|[ndvx][ \t]|$)/;

export class DimacsDecoder extends NumberedDecoder {
  protected scan(): void {
    const tag = this.cursor.bytes[this.cursor.at];
    if ('ea'.includes(String.fromCharCode(tag))) this.scanPairs(tag);
  }

  protected parse(raw: string): void {
    if (DIMACS_REMARKS.test(raw)) return;
    const words = wordsOf(raw);
    this.addPair(words[0] === 'e' || words[0] === 'a' ? words.slice(1) : words);
  }
}

/** Line k lists the neighbours of vertex k, so an empty line counts and each edge comes twice. */
export class MetisDecoder extends RowDecoder {
  protected parse(raw: string): void {
    if (isComment(raw)) return;
    const { vertices = 0, vertexWeights = 0, edgeWeights } = this.layout;
    const words = wordsOf(raw).slice(vertexWeights);
    if (words.length > 0 && this.row >= vertices) {
      throw new BadLine(`there are more lines than the ${vertices} vertices of the header`);
    }
    if (edgeWeights && words.length % 2 === 1) throw new BadLine('a neighbour lacks its weight');
    const listed = edgeWeights ? words.filter((_, i) => i % 2 === 0) : words;
    const neighbors = listed.map((word) => numberedVertex(word, this));
    this.row++;
    for (const neighbor of neighbors) this.out.add(this.row, neighbor);
  }
}

/** The last two are Infomap's. Its two sides are numbered as one. */
const PAJEK_PAIRS = ['arcs', 'edges', 'links', 'bipartite'];
const PAJEK_LISTS = ['arcslist', 'edgeslist'];
/** A project file may go on with values for each vertex, under a `*Vertices` line of their own. */
const PAJEK_VALUES = ['partition', 'vector', 'permutation', 'cluster', 'hierarchy'];

/** Vertices go by their numbers: labels are optional, and need not differ. */
export class PajekDecoder extends NumberedDecoder {
  override readonly maxLineBytes = MAX_NEIGHBOR_LINE_BYTES;
  private section: string;
  private row: number;

  constructor(layout: Layout, from: SourcePosition) {
    super(layout);
    this.section = from.section ?? 'vertices';
    this.row = from.row ?? 0;
  }

  override state(): Pick<SourcePosition, 'section' | 'row'> {
    return { section: this.section, row: this.row };
  }

  override reject(bad: BadLine): boolean {
    const isSkipped = super.reject(bad);
    if (isSkipped && this.section === 'matrix') this.row++;
    return isSkipped;
  }

  protected scan(): void {
    if (PAJEK_PAIRS.includes(this.section)) this.scanPairs();
  }

  protected parse(raw: string): void {
    const words = wordsOf(raw);
    if (words.length === 0 || isComment(raw)) return;
    if (words[0].startsWith('*')) this.enter(words[0].slice(1).toLowerCase());
    else if (PAJEK_PAIRS.includes(this.section)) this.addPair(words);
    else if (this.section === 'matrix') this.addMatrixRow(words);
    else if (PAJEK_LISTS.includes(this.section)) {
      const [vertex, ...neighbors] = words.map((word) => this.vertex(word.replace(/^-/, '')));
      this.addAround(vertex, neighbors);
    }
  }

  private enter(section: string): void {
    if (section === 'vertices' && PAJEK_VALUES.includes(this.section)) return;
    // These are no bad lines: skipping one would lose or misread all the lines under it.
    const line = this.cursor.lines + 1;
    if (section === 'vertices' || section === 'network') {
      throw new Refusal('a second network starts here; put each in a file of its own', line);
    }
    if (![...PAJEK_PAIRS, ...PAJEK_LISTS, ...PAJEK_VALUES, 'matrix'].includes(section)) {
      const name = quoted(`*${section}`);
      throw new Refusal(`unknown Pajek section ${name}; take it out, or call it *Edges`, line);
    }
    this.section = section;
    this.row = 0;
  }

  private addMatrixRow(words: string[]): void {
    const { vertices } = this;
    if (words.length !== vertices || this.row >= vertices || !words.every(isNumeric)) {
      throw new BadLine(`expected a matrix of ${vertices} rows of ${vertices} numbers`);
    }
    const neighbors = words.flatMap((word, i) => (Number(word) === 0 ? [] : [i + 1]));
    this.addAround(++this.row, neighbors);
  }
}
