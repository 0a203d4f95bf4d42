// The file of `links --pairs`, as batches of vertex numbers.
import { ENDS_PER_BATCH } from '../analysis/links/given-pairs.js';
import { lowerBound } from '../analysis/links/lists.js';
import { InputError, UnknownVertexError } from '../errors.js';
import { type IdTable, decodeId, findVertex } from '../graph/ids/id-table.js';
import { readRecords } from '../input/index.js';
import type { RecordChunk } from '../input/records.js';
import type { InputOptions } from '../input/options.js';
import { notice, showProgress } from '../output/progress.js';

function idAt({ ends, text, textOffsets }: RecordChunk, index: number): string {
  const code = ends[index];
  return code >= 0 ? String(code) : decodeId(text, textOffsets[~code], textOffsets[~code + 1]);
}

/** The vertex that a record's end names, or -1. */
function vertexAt(chunk: RecordChunk, index: number, ids: IdTable): number {
  const code = chunk.ends[index];
  if (code < 0) return findVertex(ids, idAt(chunk, index));
  const vertex = lowerBound(ids.integers, 0, ids.integers.length, code);
  return ids.integers[vertex] === code ? vertex : -1;
}

export async function* readPairs(
  path: string,
  ids: IdTable,
  { quiet, ...reading }: InputOptions & { quiet?: boolean },
): AsyncGenerator<Int32Array> {
  const progress = showProgress('scoring', { quiet, unit: 'bytes' });
  const chunks = readRecords([path], {
    ...reading,
    onNotice: (text) => notice(text, { quiet }),
    onProgress: ({ bytesRead, bytesTotal }) => progress.update(bytesRead, bytesTotal),
  });
  const batch = new Int32Array(ENDS_PER_BATCH);
  let size = 0;
  let pairCount = 0;
  let unknownCount = 0;
  const takeBatch = (): Int32Array => {
    const taken = batch.slice(0, size);
    size = 0;
    return taken;
  };

  try {
    for await (const chunk of chunks) {
      for (let i = 0; i < 2 * chunk.count; i += 2) {
        pairCount++;
        const u = vertexAt(chunk, i, ids);
        const v = vertexAt(chunk, i + 1, ids);
        if (u >= 0 && v >= 0) {
          batch[size++] = u;
          batch[size++] = v;
          if (size === batch.length) yield takeBatch();
        } else if (reading.onError === 'skip') {
          unknownCount++;
        } else {
          throw unknownVertex(path, pairCount, idAt(chunk, u < 0 ? i : i + 1));
        }
      }
      if (chunk.paused) yield takeBatch();
    }
    yield takeBatch();
  } finally {
    progress.stop();
  }
  if (unknownCount > 0) {
    notice(`skipped ${unknownCount} of ${pairCount} pairs for a vertex that the graph lacks`, {
      quiet,
    });
  }
}

function unknownVertex(path: string, pair: number, id: string): InputError {
  const cause = new UnknownVertexError(id);
  const text = `pair ${pair}: ${cause.message}. Use --on-error skip to leave such pairs out`;
  return new InputError(path === '-' ? 'standard input' : path, undefined, text, { cause });
}
