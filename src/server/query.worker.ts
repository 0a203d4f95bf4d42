// Answers one query at a time. The JSON is made here too, so the serving thread only passes it on.
import { parentPort } from 'node:worker_threads';
import { messageOf } from '../errors.js';
import type { Snapshot } from '../graph/snapshot.js';
import { mendLargeArrays } from '../parallel/large-arrays.js';
import { type HttpError, statusOf } from './http-error.js';
import { type Query, answer } from './queries.js';

export interface QueryRequest {
  query: Query;
  snapshot: Snapshot;
  threads: number;
}

export type QueryReply =
  | { body: Uint8Array<ArrayBuffer>; truncated: boolean }
  | { error: string; status: HttpError['status'] };

const port = parentPort!;

port.on('message', async ({ query, snapshot, threads }: QueryRequest) => {
  try {
    const { json, truncated } = await answer(query, mendLargeArrays(snapshot), threads);
    const body = new TextEncoder().encode(json);
    port.postMessage({ body, truncated } satisfies QueryReply, [body.buffer]);
  } catch (error) {
    port.postMessage({ error: messageOf(error), status: statusOf(error) } satisfies QueryReply);
  }
});
