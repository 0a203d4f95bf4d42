// Gathers a document's vertices and edges into pieces.
import { ChunkBuilder } from '../../chunk-builder.js';
import { BadLine, Refusal } from '../../faults.js';
import type { RecordChunk } from '../../records.js';
import { checkId } from '../values.js';

const ENTRIES_A_CHUNK = 1 << 15;

/** What a document's reader gives its findings to. */
export class Entries {
  private readonly edges = new ChunkBuilder();
  private size = 0;
  private readonly ready: RecordChunk[] = [];

  constructor(private readonly onBadEdge: (line: number, bad: BadLine) => void) {}

  /** A vertex is no line that could be skipped, since edges may name it. */
  addVertex(id: string | undefined, line?: number): void {
    try {
      this.edges.declare(checked(id, 'id of a node'));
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
      return this.addBadEdge(error, line);
    }
    this.cutIfFull();
  }

  addBadEdge(bad: BadLine, line: number): void {
    this.edges.skippedAt.push(this.edges.count);
    this.onBadEdge(line, bad);
    this.cutIfFull();
  }

  /** The chunks that are full, or with `isLast` all. */
  take(isLast = false): RecordChunk[] {
    if (isLast) this.cut();
    return this.ready.splice(0);
  }

  private cutIfFull(): void {
    if (++this.size >= ENTRIES_A_CHUNK) this.cut();
  }

  private cut(): void {
    this.ready.push(this.edges.take());
    this.size = 0;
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
