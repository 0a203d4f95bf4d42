// A clique belongs to its root: its vertex of least degree, and then of least id. So a hub roots
// almost nothing, and a root has at most sqrt(2 x edges) later neighbours. A root's home gets the
// root's edges and the edges that close triangles on them, which the colour subproblems find. No
// open wedge is ever sent.
import {
  type Roots,
  countRootedCliques,
  countRootedCliquesPerVertex,
  countRootedMaximalCliques,
  rootedMaximalCliques,
} from '../../analysis/cliques/rooted.js';
import { IntList } from '../../graph/memory/int-list.js';
import { grown } from '../../graph/memory/shared-memory.js';
import type { Topology } from '../../graph/snapshot.js';
import { Kind, Outbox, type Task, notesIn, sendNote } from './messages.js';
import { Piece, inverseOf, listsOf } from './piece.js';
import { type Output, sendRows } from './results.js';
import { Subproblem } from './triangles.js';
import { RangeOutbox, VerticesSeen } from './vertices-seen.js';

export interface Homes {
  /** A multiple of the colours, so that a home's roots all have one colour. */
  homes: number;
}

/** Counts pass any fixed width, so they travel in parts of this many bits. */
const LIMB_BITS = 48;

/** With `maximal` a root also needs its earlier neighbours, since they can extend its cliques. */
export function neighborhoods(
  task: Task,
  params: Homes & { colors: number; maximal: boolean },
): void {
  const subproblem = new Subproblem(task, params.colors);
  const { piece, owns, colorOf, ends } = subproblem;
  const { seen, degrees } = piece;
  const homeOf = seen.buckets(params.homes);
  const outbox = new Outbox(task, Kind.edgesWithDegrees);
  const send = (root: number, u: number, v: number): void =>
    piece.writeWithDegrees(outbox.to(homeOf[root]), u, v);
  const isEarlier = (u: number, v: number): boolean =>
    (degrees[u] - degrees[v] || seen.ids.compare(u, v)) < 0;

  // A self-loop names a vertex to its home, which may get none of its edges.
  const isNamed = new Uint8Array(seen.count);
  subproblem.forEachOwnedPair((u, v) => {
    const [root, other] = isEarlier(u, v) ? [u, v] : [v, u];
    send(root, u, v);
    if (!isNamed[other]) send(other, other, other);
    isNamed[other] = 1;
  });

  const later = listsOf(seen.count, ends, isEarlier);
  const earlier = params.maximal && listsOf(seen.count, ends, (u, v) => isEarlier(v, u));
  const { offsets, neighbors } = later;
  const markedBy = new Int32Array(seen.count).fill(-1);
  // Roots are taken home by home. An edge and a colour name one subproblem, so remembering the last
  // home is enough to send no home the same closing edge twice.
  const lastSentTo = new Int32Array(neighbors.length).fill(-1);

  /** Sends v's edges to the root's later neighbours, and says whether there were any. */
  function sendClosingEdges(root: number, v: number): boolean {
    let closes = false;
    for (let edge = offsets[v]; edge < offsets[v + 1]; edge++) {
      const w = neighbors[edge];
      if (markedBy[w] !== root || !owns.hasTriangle(colorOf[root], colorOf[v], colorOf[w]))
        continue;
      if (lastSentTo[edge] !== homeOf[root]) send(root, v, w);
      lastSentTo[edge] = homeOf[root];
      closes = true;
    }
    return closes;
  }

  for (const root of homeOf.map((_, v) => v).sort((u, v) => homeOf[u] - homeOf[v])) {
    if (offsets[root] === offsets[root + 1]) continue;
    for (let i = offsets[root]; i < offsets[root + 1]; i++) markedBy[neighbors[i]] = root;
    for (let i = offsets[root]; i < offsets[root + 1]; i++) sendClosingEdges(root, neighbors[i]);
    if (!earlier) continue;
    for (let i = earlier.offsets[root]; i < earlier.offsets[root + 1]; i++) {
      if (sendClosingEdges(root, earlier.neighbors[i])) send(root, root, earlier.neighbors[i]);
    }
  }
  outbox.flush();
}

interface Home {
  seen: VerticesSeen;
  vertexAt: Int32Array;
  topology: Topology;
  /** Degrees in the whole graph. */
  degrees: Float64Array;
  rooting: { rank: Int32Array; roots: Int32Array };
}

function openHome(task: Task, { homes }: Homes): Home {
  const piece = new Piece(task);
  const { topology, vertexAt, degrees } = piece.sorted();
  const homeOf = piece.seen.buckets(homes);
  const order = vertexAt.map((_, v) => v).sort((u, v) => degrees[u] - degrees[v] || u - v);
  const roots = order.filter((v) => homeOf[vertexAt[v]] === task.partition);
  return {
    seen: piece.seen,
    vertexAt,
    topology,
    degrees,
    rooting: { rank: inverseOf(order), roots },
  };
}

/** A root that has edges, though none came here, would pass for a maximal clique of one. */
function maximalOptions(
  { topology, degrees, rooting }: Home,
  minSize?: number,
): Roots & { minSize?: number } {
  const { offsets } = topology;
  const roots = rooting.roots.filter((v) => degrees[v] === 0 || offsets[v] < offsets[v + 1]);
  return { ...rooting, roots, minSize };
}

function sendCounts(task: Task, rows: { size: number; count: bigint }[]): void {
  sendNote(
    task,
    rows.map(({ size, count }) => [size, String(count)]),
  );
}

export function countCliques(task: Task, params: Homes & { size?: number }): void {
  const { topology, rooting } = openHome(task, params);
  sendCounts(task, countRootedCliques(topology, { ...rooting, size: params.size }));
}

export function countMaximalCliques(task: Task, params: Homes & { minSize?: number }): void {
  const home = openHome(task, params);
  sendCounts(task, countRootedMaximalCliques(home.topology, maximalOptions(home, params.minSize)));
}

function addToSize(counts: Map<number, bigint>, size: number, count: bigint): void {
  counts.set(size, (counts.get(size) ?? 0n) + count);
}

const rowsBySize = (counts: Map<number, bigint>): { size: number; count: bigint }[] =>
  [...counts].sort(([a], [b]) => a - b).map(([size, count]) => ({ size, count }));

export function addCliqueCounts(task: Task, { output }: { output: Output }): void {
  const counts = new Map<number, bigint>();
  for (const note of notesIn<[number, string][]>(task.inbox)) {
    for (const [size, count] of note) addToSize(counts, size, BigInt(count));
  }
  sendRows(task, rowsBySize(counts), output);
}

export function listMaximalCliques(
  task: Task,
  params: Homes & { minSize?: number; output: Output },
): void {
  const home = openHome(task, params);
  const { seen, vertexAt, topology } = home;
  function* rows(): Generator<object> {
    for (const clique of rootedMaximalCliques(topology, maximalOptions(home, params.minSize))) {
      yield {
        size: clique.length,
        vertices: Array.from(clique, (v) => seen.ids.idOf(vertexAt[v])),
      };
    }
  }
  sendRows(task, rows(), params.output);
}

export function shareCliqueCounts(
  task: Task,
  params: Homes & { size?: number; cuts: string[] },
): void {
  const { seen, vertexAt, topology, rooting } = openHome(task, params);
  const outbox = new RangeOutbox(task, Kind.cliqueShares, seen, params.cuts);
  function share(vertex: number, size: number, count: bigint, shift = 0): void {
    const writer = outbox.about(vertexAt[vertex]);
    writer.whole(size);
    writer.whole(shift);
    writer.whole(Number(BigInt.asUintN(LIMB_BITS, count)));
    const rest = count >> BigInt(LIMB_BITS);
    if (rest > 0n) share(vertex, size, rest, shift + LIMB_BITS);
  }
  const { size } = params;
  // With one size asked for, every vertex has a row.
  if (size !== undefined) for (const root of rooting.roots) share(root, size, 0n);
  for (const row of countRootedCliquesPerVertex(topology, { ...rooting, size })) {
    share(row.vertex, row.size, row.count);
  }
  outbox.flush();
}

export function listCliqueCounts(task: Task, { output }: { output: Output }): void {
  const seen = new VerticesSeen();
  const pairs = new IntList();
  let shares = new Float64Array(0);
  for (const message of task.inbox) {
    const { vertices, figures } = seen.read(message);
    const at = (3 * pairs.length) / 2;
    (shares = grown(shares, at + 3 * vertices.length)).set(
      figures.subarray(0, 3 * vertices.length),
      at,
    );
    vertices.forEach((vertex, i) => {
      pairs.push(vertex);
      pairs.push(at + 3 * i);
    });
  }
  const { offsets, neighbors: places } = listsOf(seen.count, pairs.drain(), () => true);
  function* rows(): Generator<object> {
    for (const v of seen.sorted()) {
      const counts = new Map<number, bigint>();
      for (const at of places.subarray(offsets[v], offsets[v + 1])) {
        addToSize(counts, shares[at], BigInt(shares[at + 2]) << BigInt(shares[at + 1]));
      }
      for (const row of rowsBySize(counts)) yield { vertex: seen.ids.idOf(v), ...row };
    }
  }
  sendRows(task, rows(), output);
}
