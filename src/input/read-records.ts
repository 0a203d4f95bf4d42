// Reads edge files as chunks of records.
import { createReadStream } from 'node:fs';
import { resolve } from 'node:path';
import type { Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { InputError, messageOf } from '../errors.js';
import { smallIntegerOf } from '../graph/id-table.js';
import type { ReadOptions, RecordChunk } from './records.js';

export type { ReadOptions } from './records.js';

function parse(bytes: Buffer, name: string): RecordChunk {
  const ends = new Int32Array(bytes.length);
  const ids: Buffer[] = [];
  const offsets = [0];
  let n = 0;
  for (let at = 0; at < bytes.length; at++) {
    if (bytes[at] !== 35 && bytes[at] !== 37) {
      for (let field = 0; field < 2; field++) {
        while (bytes[at] === 32 || bytes[at] === 9) at++;
        const start = at;
        let value = 0;
        for (; bytes[at] >= 48 && bytes[at] <= 57; at++) value = value * 10 + bytes[at] - 48;
        if (at === start || bytes[at] > 32 || at - start > 9 || bytes[start] === 48) {
          while (bytes[at] > 32) at++;
          if (at === start && field === 0) break;
          if (at === start) throw new InputError(name, undefined, 'a line has one field');
          value = smallIntegerOf(bytes.toString('utf8', start, at));
          if (value < 0) {
            value = -ids.push(bytes.subarray(start, at));
            offsets.push(offsets.at(-1)! + at - start);
          }
        }
        ends[n++] = value;
      }
    }
    while (at < bytes.length && bytes[at] !== 10) at++;
  }
  const textOffsets = Uint32Array.from(offsets);
  return { count: n / 2, ends: ends.slice(0, n), text: Buffer.concat(ids), textOffsets };
}

export async function* readRecords(
  inputs: readonly string[],
  options: ReadOptions = {},
): AsyncGenerator<RecordChunk> {
  const sources = [...(options.from?.sources ?? [])];
  for (const input of inputs) {
    const path = input === '-' ? input : resolve(input);
    let stream: Readable =
      input === '-' ? process.stdin : createReadStream(path, { highWaterMark: 1 << 20 });
    if (path.endsWith('.gz')) stream = stream.pipe(createGunzip({ chunkSize: 1 << 20 }));
    let rest = Buffer.alloc(0);
    let offset = 0;
    const take = (end: number): RecordChunk => {
      const chunk = parse(rest.subarray(0, end), input);
      rest = rest.subarray(end);
      offset += end;
      return { ...chunk, position: { sources: [...sources, { path, offset }] } };
    };
    try {
      for await (const bytes of stream) {
        if (options.signal?.aborted) return;
        rest = Buffer.concat([rest, bytes]);
        yield take(rest.lastIndexOf(10) + 1);
      }
    } catch (error) {
      throw error instanceof InputError
        ? error
        : new InputError(input, undefined, messageOf(error));
    }
    yield take(rest.length);
    sources.push({ path, offset });
  }
}
