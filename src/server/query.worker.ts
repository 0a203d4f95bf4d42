// Answers one query at a time. The JSON is made here too, so the serving thread only passes it on.
import { parentPort } from 'node:worker_threads';
import type { Snapshot } from '../graph/snapshot.js';
import { mendLargeArrays } from '../parallel/large-arrays.js';
import { type Failure, failureOf } from './http-error.js';
import { type Answer, type Query, answer } from './queries.js';

export interface QueryRequest {
  query: Query;
  snapshot: Snapshot;
  threads: number;
}

export type QueryReply = Answer | Failure;

const port = parentPort!;

port.on('message', ({ query, snapshot, threads }: QueryRequest) =>
  answer(query, mendLargeArrays(snapshot), threads).then(
    (found) => port.postMessage(found satisfies QueryReply, [found.body.buffer]),
    (error) => port.postMessage(failureOf(error) satisfies QueryReply),
  ),
);
