// Most of a large save is counts. So the threads encode a segment each, and the calling thread
// stores those of the round before.
import type { Graph } from '../src/graph/graph.js';
import { Reader, Slot, Stretch } from '../src/graph/kernels/layout.js';
import { PAGE_VERTICES } from '../src/graph/memory/change-log.js';

/** They come to about 1 MiB, as other segments do. */
const ENTRIES_PER_SEGMENT = 2 ** 18;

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

export function encodeCounts(
  { arena, crew, counts, staging }: Pick<Graph, 'arena' | 'crew' | 'counts' | 'staging'>,
  which: 'all' | 'changed',
  store: (data: Uint8Array) => void,
): void {
  const entriesByPage = counts.changes.countByPage(Reader.Checkpoint);
  const waiting = cutIntoSegments(
    which === 'all' ? entriesByPage.fill(PAGE_VERTICES) : entriesByPage,
  );
  arena.board[Slot.WritesAllCounts] = Number(which === 'all');
  let encoded: Uint8Array[] = [];
  const storeEncoded = (): void => encoded.forEach((data) => store(data));

  while (waiting.length > 0) {
    const round = waiting.splice(0, SEGMENTS_PER_THREAD * crew.threads);
    const stretches = staging.listed.fit(Stretch.Words * round.length, 0);
    let room = 0;
    for (const [i, { first, end, entries }] of round.entries()) {
      stretches[Stretch.Words * i + Stretch.Page] = first;
      stretches[Stretch.Words * i + Stretch.EndPage] = end;
      stretches[Stretch.Words * i + Stretch.Start] = room;
      room += ENTRY_BYTES * entries;
    }
    const written = staging.written.fit(room, 0);
    crew.run('writeCounts', round.length, storeEncoded);
    encoded = round.flatMap((_, i) => {
      const start = stretches[Stretch.Words * i + Stretch.Start];
      const bytes = stretches[Stretch.Words * i + Stretch.Bytes];
      // `Buffer.from` would copy from shared memory a byte at a time.
      return bytes > 0
        ? Buffer.allocUnsafe(bytes).fill(written.subarray(start, start + bytes))
        : [];
    });
  }
  storeEncoded();
}
