// A graph read in place, for questions that need no snapshot. It is good until the graph changes.
import type { Counts } from './counts/counts.js';
import type { ExcerptMaker, ExcerptOptions, Scope } from './excerpt.js';
import type { FigureBlock, Figures } from './figures.js';
import type { IdOrder } from './ids/id-order.js';
import type { Ids } from './ids/ids.js';
import type { Crew } from './kernels/binding.js';
import { VACANT } from './kernels/layout.js';
import type { Totals } from './report.js';
import type { Snapshot } from './snapshot.js';

/** Past this many entries an edge, a snapshot costs no more than an excerpt, and can be shared. */
const MAX_ENTRIES_AN_EDGE = 1 / 4;
/** An excerpt of this many takes some milliseconds. */
export const FEW_ENTRIES = 2 ** 16;

export interface ViewOptions extends Partial<ExcerptOptions> {
  readonly totals: Totals;
}

interface Parts {
  readonly crew: Crew;
  readonly ids: Ids;
  readonly counts: Counts;
  readonly idOrder: IdOrder;
  readonly excerpts: ExcerptMaker;
}

export class GraphView implements Figures {
  readonly totals: Totals;
  readonly slots: number;
  /** The most vertices and list entries that an excerpt may take. */
  readonly most: number;

  constructor(
    private readonly parts: Parts,
    private readonly options: ViewOptions,
  ) {
    this.totals = options.totals;
    this.slots = parts.ids.slots;
    this.most = options.most ?? Math.max(FEW_ENTRIES, MAX_ENTRIES_AN_EDGE * this.totals.edges);
  }

  read(first: number, { degrees, triangles }: FigureBlock): void {
    const { ids, counts } = this.parts;
    counts.read(first, degrees, triangles);
    if (ids.count === this.slots) return;
    const { keys } = ids;
    for (let i = 0; i < degrees.length; i++) if (keys[first + i] === VACANT) degrees[i] = -1;
  }

  find(id: string): number {
    return this.parts.ids.find(id);
  }

  idOf(vertex: number): string {
    return this.parts.ids.idOf(vertex);
  }

  degree(vertex: number): number {
    return this.parts.counts.degree(vertex);
  }

  triangles(vertex: number): number {
    return this.parts.counts.triangles(vertex);
  }

  compare(u: number, v: number): number {
    return this.parts.ids.compare(u, v);
  }

  sortById(vertices: Int32Array): Int32Array {
    vertices.set(this.parts.idOrder.sort(this.parts.crew, vertices));
    return vertices;
  }

  /** Nothing if it would pass `most`. */
  excerpt(scope: Scope): Snapshot | undefined {
    const { crew, excerpts } = this.parts;
    const excerpt = excerpts.take(crew, scope, { ...this.options, most: this.most });
    return excerpt && { ...excerpt, totals: this.totals };
  }
}
