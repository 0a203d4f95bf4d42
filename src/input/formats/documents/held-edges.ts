// In GML and node-link JSON, what an edge's ends stand for is known only at the end of the document.
// Until then the edges are held here, at twelve bytes each.
import { BadLine, Refusal, quoted } from '../../faults.js';
import { MAX_HELD_EDGES, MAX_HELD_NODES } from '../../limits.js';
import type { Entries } from './entries.js';

/** An end as the document spells it. */
export type End = string | number;

const EDGES_A_PAGE = 1 << 14;
const MISSING = 0xffffffff;

export function requireRoom(what: 'nodes' | 'edges', count: number, line: number): void {
  const limit = what === 'nodes' ? MAX_HELD_NODES : MAX_HELD_EDGES;
  if (count < limit) return;
  throw new Refusal(
    `there are more ${what} than the limit of ${limit} for this format; use GraphML or a table`,
    line,
  );
}

/** The values as names, if every node has one and no two are the same. */
export function distinctNames(values: readonly (End | undefined)[]): string[] | undefined {
  if (values.some((value) => value === undefined || value === '')) return undefined;
  const names = values.map(String);
  return new Set(names).size === names.length ? names : undefined;
}

export class HeldEdges {
  /** Each different end, with its number. */
  readonly ends = new Map<End, number>();
  /** The numbers of the source and the target, and the line. */
  private readonly pages: Uint32Array[] = [];
  private count = 0;

  add(source: End | undefined, target: End | undefined, line: number): void {
    requireRoom('edges', this.count, line);
    const at = 3 * (this.count++ % EDGES_A_PAGE);
    if (at === 0) this.pages.push(new Uint32Array(3 * EDGES_A_PAGE));
    const page = this.pages[this.pages.length - 1];
    page[at] = this.numberOf(source, line);
    page[at + 1] = this.numberOf(target, line);
    page[at + 2] = line;
  }

  /** Hands over the vertices, then the edges. An end that `nameOf` does not know makes a bad edge. */
  *emit(
    vertices: readonly string[],
    nameOf: (end: End) => string | undefined,
    entries: Entries,
  ): Iterable<void> {
    for (const [i, name] of vertices.entries()) {
      entries.addVertex(name);
      if (i % EDGES_A_PAGE === 0) yield;
    }
    const ends = [...this.ends.keys()];
    const names = ends.map(nameOf);
    const isStranger = (end: number): boolean => end !== MISSING && names[end] === undefined;
    for (let left = this.count; left > 0; left -= EDGES_A_PAGE) {
      const page = this.pages.shift()!;
      for (let at = 0; at < 3 * Math.min(left, EDGES_A_PAGE); at += 3) {
        const [u, v, line] = [page[at], page[at + 1], page[at + 2]];
        if (isStranger(u) || isStranger(v)) {
          const [role, end] = isStranger(u) ? ['source', ends[u]] : ['target', ends[v]];
          entries.addBadEdge(
            new BadLine(`the ${role} ${quoted(String(end))} is not among the nodes`),
            line,
          );
        } else entries.addEdge(names[u], names[v], line);
      }
      yield;
    }
  }

  private numberOf(end: End | undefined, line: number): number {
    if (end === undefined) return MISSING;
    const { ends } = this;
    const known = ends.get(end);
    if (known !== undefined) return known;
    requireRoom('nodes', ends.size, line);
    return ends.set(end, ends.size).size - 1;
  }
}
