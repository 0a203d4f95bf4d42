// Replays segments into a graph, by the kernels that read their entries. Where the graph has a set
// of wanted vertices, they keep only those edges.
import type { Graph } from '../src/graph/graph.js';
import { type Crew, wordAt } from '../src/graph/kernels/binding.js';
import { ReadEnd } from '../src/graph/kernels/layout.js';
import type { Piles } from '../src/graph/lists/piles.js';
import { changeLists } from '../src/pipeline/take-chunk.js';
import { Damage } from './faults.js';

type Parts = Pick<Graph, 'arena' | 'staging' | 'ids' | 'adjacency' | 'batch' | 'window'>;

/** Edges taken at a time: a segment's worth, so that threads can share them. */
const RUN_EDGES = 2 ** 18;
/** Lists take longer runs, so that several edges fall on each of their pages. Piles have few pages. */
const MOST_RUN_EDGES = 2 ** 21;

const LEAST_TEXT_ID_BYTES = 2;
const LEAST_RECORD_BYTES = 10;

/** Yields each time that a kernel is to read on, until the segment has ended. */
function* stretchesOf({ arena, ids }: Parts, data: Uint8Array): Generator<void> {
  ids.stage(data);
  arena.kernels.beginReading(data.length);
  for (let end; (end = arena.kernels.readingEnd()) !== ReadEnd.Done; yield) {
    if (end === ReadEnd.Damaged) throw new Damage('a segment is cut short, or names no vertex');
  }
}

function readAll(parts: Parts, data: Uint8Array, readOn: () => void): void {
  for (const stretches = stretchesOf(parts, data); !stretches.next().done;) readOn();
}

export function replayIds(parts: Parts, data: Uint8Array): void {
  const { texts } = parts.ids;
  texts.makeRoomFor(Math.ceil(data.length / LEAST_TEXT_ID_BYTES), data.length);
  readAll(parts, data, () => {
    texts.table.makeRoomFor(1);
    parts.arena.kernels.readIds();
  });
  texts.tidy();
}

export function replayCounts(parts: Parts, data: Uint8Array): void {
  readAll(parts, data, parts.arena.kernels.readCounts);
}

/** Takes the segments of the kind that `edgeKindOf` names. */
export function replayLists(parts: Parts, segments: Iterable<Uint8Array>, crew: Crew): void {
  (parts.window ? replayWindow : replayEdges)(parts, segments, crew);
}

/** A window's edges are not stored: they follow from its records. */
function replayWindow(parts: Parts, segments: Iterable<Uint8Array>, crew: Crew): void {
  const { arena, staging, batch, adjacency } = parts;
  const window = parts.window!;
  for (const data of segments) {
    const most = Math.ceil(data.length / LEAST_RECORD_BYTES);
    const [pairs, times] = [batch.pairs.fit(2 * most, 0), staging.times.fit(most, 0)];
    let count = 0;
    readAll(parts, data, () => {
      count = arena.kernels.readRecords(wordAt(pairs), wordAt(times), window.horizon);
    });
    const changes = window.restore(crew, batch.pairs, times.subarray(0, count));
    changeLists(adjacency, crew, batch.arrange(crew, changes, true));
  }
}

interface Run {
  readonly count: number;
  readonly removes: boolean;
}

/** Each run is read into `staging.listed`, in place of the last. */
function* runsIn(parts: Parts, segments: Iterable<Uint8Array>, most: number): Generator<Run, void> {
  const { arena, staging } = parts;
  let count = 0;
  let removes = false;
  for (const data of segments) {
    for (const stretches = stretchesOf(parts, data); !stretches.next().done;) {
      const nextRemoves = arena.kernels.nextFlag() === 1;
      if (count === most || (count > 0 && nextRemoves !== removes)) {
        yield { count, removes };
        count = 0;
      }
      removes = nextRemoves;
      // An edge takes a byte or more.
      const room = Math.min(most - count, data.length);
      const edges = staging.listed.fit(2 * (count + room), 2 * count);
      count += arena.kernels.readEdges(wordAt(edges) + 2 * count, room);
    }
  }
  if (count > 0) yield { count, removes };
}

/** Each run is in `batch.pairs`. `take` must call `readNext`, which it can do while threads work. */
function forEachRun(
  parts: Parts,
  runs: Generator<Run, void>,
  take: (run: Run, readNext: () => void) => void,
): void {
  let next = runs.next();
  const readNext = (): void => void (next = runs.next());
  try {
    while (!next.done) {
      parts.batch.pairs.swap(parts.staging.listed);
      take(next.value, readNext);
    }
  } finally {
    // The database cannot close under an open query.
    runs.return();
  }
}

function replayEdges(parts: Parts, segments: Iterable<Uint8Array>, crew: Crew): void {
  const most = Math.min(Math.max(parts.ids.slots >> 1, RUN_EDGES), MOST_RUN_EDGES);
  forEachRun(parts, runsIn(parts, segments, most), ({ count, removes }, readNext) =>
    parts.adjacency.restore(crew, parts.batch, count, removes, readNext),
  );
}

/** A removal counts as a further edge, so that the piles overflow. */
export function pileEdges(
  parts: Parts,
  segments: Iterable<Uint8Array>,
  crew: Crew,
  piles: Piles,
): void {
  forEachRun(parts, runsIn(parts, segments, RUN_EDGES), ({ count }, readNext) =>
    piles.add(crew, parts.batch.pairs, count, readNext),
  );
}
