// Most of a large save is counts. So the threads encode a segment each, and the calling thread
// stores those of the round before.
import type { Graph } from '../src/graph/graph.js';
import { Reader, Slot, Stretch } from '../src/graph/kernels/layout.js';
import { PAGE_VERTICES } from '../src/graph/memory/change-log.js';

/** They come to about half a MiB. */
const ENTRIES_PER_SEGMENT = 2 ** 17;

/** The most that an entry takes, with what writing it may overrun. */
const ENTRY_BYTES = 24;

/** Enough for the threads to end together, though one joins in late. */
const SEGMENTS_PER_THREAD = 2;

interface Pages {
  readonly first: number;
  readonly end: number;
  readonly entries: number;
}

function cutIntoSegments(entriesByPage: Int32Array): Pages[] {
  const segments: Pages[] = [];
  for (let first = 0, end = 0; first < entriesByPage.length; first = end) {
    let entries = 0;
    while (end < entriesByPage.length && entries < ENTRIES_PER_SEGMENT)
      entries += entriesByPage[end++];
    if (entries > 0) segments.push({ first, end, entries });
  }
  return segments;
}

/** What `store` is given is good only until it returns. */
export function encodeCounts(
  { arena, crew, counts, staging }: Pick<Graph, 'arena' | 'crew' | 'counts' | 'staging'>,
  which: 'all' | 'changed',
  store: (data: Uint8Array) => void,
): void {
  const entriesByPage = counts.changes.countByPage(Reader.Checkpoint);
  if (which === 'all') entriesByPage.fill(PAGE_VERTICES);
  arena.board[Slot.WritesAllCounts] = Number(which === 'all');
  const segments = cutIntoSegments(entriesByPage);
  const perRound = Math.min(segments.length, SEGMENTS_PER_THREAD * crew.threads);
  const stretches = staging.listed.fit(Stretch.Words * perRound, 0);
  // There are places for two rounds: the one being encoded, and the one being stored.
  const places = Math.min(segments.length, 2 * perRound);
  const placeBytes = ENTRY_BYTES * Math.max(0, ...segments.map(({ entries }) => entries));
  const written = staging.written.fit(places * placeBytes, 0);

  let encoded: Uint8Array[] = [];
  const storeEncoded = (): void => encoded.forEach((data) => data.length > 0 && store(data));
  for (let done = 0; done < segments.length; done += perRound) {
    const round = segments.slice(done, done + perRound).map(({ first, end }, i) => {
      const stretch = stretches.subarray(Stretch.Words * i);
      stretch[Stretch.Page] = first;
      stretch[Stretch.EndPage] = end;
      stretch[Stretch.Start] = ((done + i) % places) * placeBytes;
      return stretch;
    });
    crew.run('writeCounts', round.length, storeEncoded);
    encoded = round.map(({ [Stretch.Start]: start, [Stretch.Bytes]: bytes }) =>
      written.subarray(start, start + bytes),
    );
  }
  storeEncoded();
}
