// The file of `links --pairs`, as batches of vertex numbers.
import { setTimeout as sleep } from 'node:timers/promises';
import { ENDS_PER_BATCH } from '../analysis/links/given-pairs.js';
import { lowerBound } from '../analysis/lists.js';
import { InputError, UnknownVertexError } from '../errors.js';
import { type IdTable, decodeId, findVertex } from '../graph/ids/id-table.js';
import { readRecords } from '../input/index.js';
import type { RecordChunk } from '../input/records.js';
import type { InputOptions, InputProgress } from '../input/options.js';
import { notice, showProgress } from '../output/progress.js';

/** More pairs than this reach so much of a graph that it is read whole. */
const FEW_PAIRS = 2 ** 15;

/** A pipe that stays quiet for this long may be waiting for its answers. */
const PATIENCE_MS = 200;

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

export class PairFile {
  private readonly closing = new AbortController();
  private readonly chunks: AsyncIterator<RecordChunk>;
  /** What has been asked of `chunks`, but not yet used. */
  private readonly ahead: Promise<IteratorResult<RecordChunk>>[] = [];
  private onProgress: ((progress: InputProgress) => void) | undefined;

  constructor(
    private readonly path: string,
    private readonly options: InputOptions & { quiet?: boolean },
  ) {
    const { quiet, ...reading } = options;
    this.chunks = readRecords([path], {
      ...reading,
      signal: this.closing.signal,
      onNotice: (text) => notice(text, { quiet }),
      onProgress: (progress) => this.onProgress?.(progress),
    });
  }

  /** All the ids, if the file is short. A fault in it is left for `batches` to meet. */
  async endsIfFew(): Promise<string[] | undefined> {
    const ends: string[] = [];
    for (let isPaused = false; ;) {
      const next = this.chunks.next();
      this.ahead.push(next);
      const read = next.catch(() => ({ done: true as const, value: undefined }));
      const silence: Promise<undefined>[] = isPaused
        ? [sleep(PATIENCE_MS, undefined, { ref: false })]
        : [];
      const step: IteratorResult<RecordChunk> | undefined = await Promise.race([read, ...silence]);
      if (step?.done) return ends;
      if (!step || ends.length / 2 + step.value.count > FEW_PAIRS) return undefined;
      for (let i = 0; i < 2 * step.value.count; i++) ends.push(idAt(step.value, i));
      isPaused = step.value.paused ?? false;
    }
  }

  async *batches(ids: IdTable): AsyncGenerator<Int32Array> {
    const { quiet, onError } = this.options;
    const progress = showProgress('scoring', { quiet, unit: 'bytes' });
    this.onProgress = ({ bytesRead, bytesTotal }): void => progress.update(bytesRead, bytesTotal);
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
      for (let step; !(step = await (this.ahead.shift() ?? this.chunks.next())).done;) {
        const chunk = step.value;
        for (let i = 0; i < 2 * chunk.count; i += 2) {
          pairCount++;
          const u = vertexAt(chunk, i, ids);
          const v = vertexAt(chunk, i + 1, ids);
          if (u >= 0 && v >= 0) {
            batch[size++] = u;
            batch[size++] = v;
            if (size === batch.length) yield takeBatch();
          } else if (onError === 'skip') {
            unknownCount++;
          } else {
            throw unknownVertex(this.path, pairCount, idAt(chunk, u < 0 ? i : i + 1));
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

  close(): void {
    this.closing.abort();
    this.chunks.return?.().catch(() => {});
  }
}

function unknownVertex(path: string, pair: number, id: string): InputError {
  const cause = new UnknownVertexError(id);
  const text = `pair ${pair}: ${cause.message}. Use --on-error skip to leave such pairs out`;
  return new InputError(path === '-' ? 'standard input' : path, undefined, text, { cause });
}
