// The vertices in most triangles. After the first call, the cost follows what has changed.
import type { Ids } from '../ids/ids.js';
import { Reader, VACANT } from '../kernels/layout.js';
import type { Counts } from './counts.js';

/** Kept beyond twice those asked for, so that a few may fall back without a new scan. */
const RESERVE = 32;

export class Leaders {
  /** Holds every vertex that ranks with or above the bar. */
  private contenders: Set<number> | undefined;
  /** A vertex as it once stood. With none, every vertex is a contender. */
  private bar: { readonly vertex: number; readonly triangles: number } | undefined;

  constructor(
    private readonly ids: Ids,
    private readonly counts: Counts,
  ) {}

  /** The first k, ties in id order. */
  top(k: number): number[] {
    if (!(k > 0)) return [];
    const kept = 2 * Math.ceil(k) + RESERVE;
    // If the bar's id is gone, so is its place among ties.
    if (this.bar && this.ids.changes.has(Reader.Leaders, this.bar.vertex))
      this.contenders = undefined;
    for (const { changes } of [this.ids, this.counts]) {
      changes.drain(Reader.Leaders, this.contenders && ((changed) => this.judge(changed, kept)));
    }
    const ranked = this.contenders && this.rank(kept);
    if (ranked && (ranked.length >= k || !this.bar)) return ranked.slice(0, k);

    this.contenders = new Set();
    this.bar = undefined;
    for (let vertex = 0, end = this.ids.slots; vertex < end; vertex++) this.offer(vertex, kept);
    return this.rank(kept).slice(0, k);
  }

  private judge(vertices: Int32Array, kept: number): void {
    for (let i = 0; i < vertices.length; i++) this.offer(vertices[i], kept);
  }

  private offer(vertex: number, kept: number): void {
    if (this.clearsBar(vertex) && this.contenders!.add(vertex).size >= 2 * kept) this.rank(kept);
  }

  private clearsBar(vertex: number): boolean {
    const { ids, bar } = this;
    const lead = bar ? this.counts.triangles(vertex) - bar.triangles : 1;
    if (lead < 0 || ids.keys[vertex] === VACANT) return false;
    return lead > 0 || ids.compare(vertex, bar!.vertex) <= 0;
  }

  /** Sorts the contenders, and raises the bar if there are too many. */
  private rank(kept: number): number[] {
    const { ids, counts } = this;
    const ranked = [...this.contenders!]
      .filter((vertex) => this.clearsBar(vertex))
      .sort((u, v) => counts.triangles(v) - counts.triangles(u) || ids.compare(u, v));
    if (ranked.length > kept) {
      ranked.length = kept;
      this.bar = { vertex: ranked[kept - 1], triangles: counts.triangles(ranked[kept - 1]) };
    }
    this.contenders = new Set(ranked);
    return ranked;
  }
}
