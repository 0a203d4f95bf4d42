// Steps over the records as they were read. Every copy of an edge is in one partition, chosen by
// its hash, so a partition drops repeats by itself and a hub's edges are spread over all of them.
import { IntList } from '../../graph/memory/int-list.js';
import { grown } from '../../graph/memory/shared-memory.js';
import { subproblemsWith } from './coloring.js';
import { Kind, Outbox, type Task, sendNote } from './messages.js';
import { Piece } from './piece.js';
import type { ShareNote } from './read.js';
import { VerticesSeen } from './vertices-seen.js';

export interface Survey {
  /** Partition 0's distinct edges: a fair sample of the whole. */
  edges: number;
  maxDegree: number;
  /** Ends of those edges, at even steps in id order. */
  sample: string[];
  shares: ShareNote[];
}

/** The sample bounds the number of ranges, and so of part files, in a result. */
const SAMPLE_SIZE = 1 << 14;

/** How many of the piece's distinct edges each vertex is on. */
function sharesOfDegrees(piece: Piece): Int32Array {
  const shares = new Int32Array(piece.seen.count);
  piece.forEachDistinct((u, v) => {
    if (u === v) return;
    shares[u]++;
    shares[v]++;
  });
  return shares;
}

/** Runs on partition 0 alone, which also has the readers' notes. */
export function survey(task: Task): void {
  const piece = new Piece(task);
  const shares = sharesOfDegrees(piece);
  const ends = shares.reduce((sum, share) => sum + share, 0);
  const sample: string[] = [];
  let passed = 0;
  for (const vertex of piece.seen.sorted()) {
    passed += shares[vertex];
    if (passed * SAMPLE_SIZE > ends * sample.length) sample.push(piece.seen.ids.idOf(vertex));
  }
  const maxDegree = shares.reduce((most, share) => Math.max(most, share), 0);
  sendNote(task, { edges: ends / 2, maxDegree, sample, shares: piece.notes.flat() });
}

/** Sends each distinct edge to the colour subproblems that need it. */
export function color(task: Task, params: { colors: number; withDegrees: boolean }): void {
  const { colors, withDegrees } = params;
  const piece = new Piece(task);
  const colorOf = piece.seen.buckets(colors);
  const outbox = new Outbox(task, withDegrees ? Kind.edgesWithDegrees : Kind.edges, (slot) =>
    subproblemsWith(colors, Math.floor(slot / colors), slot % colors),
  );
  piece.forEachDistinct((u, v) => {
    const writer = outbox.to(
      Math.min(colorOf[u], colorOf[v]) * colors + Math.max(colorOf[u], colorOf[v]),
    );
    if (withDegrees) piece.writeWithDegrees(writer, u, v);
    else piece.writeEdge(writer, u, v);
  });
  outbox.flush();
}

/** Tells each vertex's home how many of its edges are here. */
export function askDegrees(task: Task, { homes }: { homes: number }): void {
  const piece = new Piece(task);
  const homeOf = piece.seen.buckets(homes);
  const outbox = new Outbox(task, Kind.degreeShares);
  sharesOfDegrees(piece).forEach((share, vertex) => {
    const writer = outbox.to(homeOf[vertex]);
    piece.seen.write(writer, vertex);
    writer.whole(share);
    writer.whole(task.partition);
  });
  outbox.flush();
}

/** Adds the shares up and answers each asker, so no task ever gathers a hub's edges for this. */
export function answerDegrees(task: Task): void {
  const seen = new VerticesSeen();
  const asked = new IntList();
  const askers = new IntList();
  let degrees = new Float64Array(0);
  for (const message of task.inbox) {
    const { vertices, figures } = seen.read(message);
    degrees = grown(degrees, seen.count);
    vertices.forEach((vertex, i) => {
      degrees[vertex] += figures[2 * i];
      asked.push(vertex);
      askers.push(figures[2 * i + 1]);
    });
  }
  const outbox = new Outbox(task, Kind.degrees);
  asked.drain().forEach((vertex, i) => {
    const writer = outbox.to(askers.items[i]);
    seen.write(writer, vertex);
    writer.whole(degrees[vertex]);
  });
  outbox.flush();
}
