// Gathers a document's vertices and edges into pieces.
import { ChunkBuilder } from '../../chunk-builder.js';
import { BadLine, Refusal } from '../../faults.js';
import type { RecordChunk } from '../../records.js';
import { checkId } from '../values.js';

/** Chunks end by count, so that where a vertex joins the graph never depends on how bytes arrive. */
const ENTRIES_A_CHUNK = 1 << 15;

/** What a document's reader gives its findings to. */
export class Entries {
  private readonly edges = new ChunkBuilder();
  /** The codes of vertices are kept apart, but their text is the edges' builder's. */
  private declared: number[] = [];
  private readonly ready: RecordChunk[] = [];

  constructor(private readonly onBadEdge: (line: number, cause: string) => void) {}

  /** A vertex is no line that could be skipped, since edges may name it. */
  addVertex(id: string | undefined, line?: number): void {
    try {
      this.declared.push(this.codeOf(checked(id, 'id of a node')));
    } catch (error) {
      throw error instanceof BadLine ? new Refusal(error.cause, line) : error;
    }
    this.cutIfFull();
  }

  addEdge(source: string | undefined, target: string | undefined, line: number): void {
    try {
      this.edges.add(checked(source, 'source'), checked(target, 'target'));
    } catch (error) {
      if (!(error instanceof BadLine)) throw error;
      return this.addBadEdge(error.cause, line);
    }
    this.cutIfFull();
  }

  addBadEdge(cause: string, line: number): void {
    this.edges.skippedAt.push(this.edges.count);
    this.onBadEdge(line, cause);
    this.cutIfFull();
  }

  /** The chunks that are full, or with `isLast` all. */
  take(isLast = false): RecordChunk[] {
    if (isLast) this.cut();
    return this.ready.splice(0);
  }

  /** The builder codes ids only as the ends of a record, so one is added and taken back. */
  private codeOf(id: string): number {
    this.edges.add(id, 0);
    return this.edges.ends[2 * --this.edges.count];
  }

  private cutIfFull(): void {
    const { count, skippedAt } = this.edges;
    if (count + skippedAt.length + this.declared.length >= ENTRIES_A_CHUNK) this.cut();
  }

  private cut(): void {
    this.ready.push({ ...this.edges.take(), declared: Int32Array.from(this.declared) });
    this.declared = [];
  }
}

function checked(id: string | undefined, role: string): string {
  if (id === undefined) throw new BadLine(`the ${role} is missing`);
  return checkId(id, role);
}

export interface DocumentReader {
  /** Takes the next bytes. */
  write(bytes: Buffer): void;
  /** Refuses a document that is not complete. It pauses now and then, for chunks to be taken. */
  end(): Iterable<void>;
}
