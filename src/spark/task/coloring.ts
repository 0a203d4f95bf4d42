// Colour partitioning. Each vertex takes one of c colours from its hash. There is a subproblem for
// each two colours, with all the edges among them, and one for each three, with only the edges
// between different colours. So an edge is in c - 1 subproblems, and each triangle is whole in the
// one that has just its colours. What has a single colour is in several, and belongs to the
// subproblem of that colour and the next.

const pairs = (n: number): number => (n * (n - 1)) / 2;
const triples = (n: number): number => (n * (n - 1) * (n - 2)) / 6;

export const subproblemCount = (colors: number): number =>
  Math.max(1, pairs(colors) + triples(colors));

/** The edges to expect in the largest subproblem, which has two colours of a hub's neighbours. */
export function largestSubproblem(colors: number, edges: number, maxDegree: number): number {
  return Math.min(edges, (6 * (edges - maxDegree)) / colors ** 2 + (2 * maxDegree) / colors);
}

/** The subproblem that owns a triangle of these colours, or an edge (give one colour twice). */
export function ownerOf(colors: number, a: number, b: number, c: number): number {
  if (colors === 1) return 0;
  const low = Math.min(a, b, c);
  const high = Math.max(a, b, c);
  if (low === high) return ownerOf(colors, low, low, (low + 1) % colors);
  const middle = a + b + c - low - high;
  if (middle === low || middle === high) return pairs(high) + low;
  return pairs(colors) + triples(high) + pairs(middle) + low;
}

/** The subproblems that need an edge between these colours. */
export function subproblemsWith(colors: number, a: number, b: number): number[] {
  return [...new Set(Array.from({ length: colors }, (_, c) => ownerOf(colors, a, b, c)))];
}

/** Answers `ownerOf(...) === subproblem` for what is in the subproblem, without the arithmetic. */
export class Ownership {
  private readonly isTriple: boolean;
  private readonly ownedColors: Uint8Array;

  constructor(colors: number, subproblem: number) {
    this.isTriple = colors > 1 && subproblem >= pairs(colors);
    this.ownedColors = Uint8Array.from({ length: colors }, (_, color) =>
      Number(ownerOf(colors, color, color, color) === subproblem),
    );
  }

  hasTriangle(a: number, b: number, c: number): boolean {
    return a !== b || b !== c || this.ownedColors[a] === 1;
  }

  hasEdge(a: number, b: number): boolean {
    return !this.isTriple && this.hasTriangle(a, a, b);
  }
}
