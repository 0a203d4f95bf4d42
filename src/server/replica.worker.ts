// Holds a checkpoint's graph away from the serving thread, and catches up before each request.
import { parentPort, workerData } from 'node:worker_threads';
import { CheckpointFollower } from '../../checkpoints/follower.js';
import { discard, sweep } from './garbage.js';
import { type Failure, failureOf } from './http-error.js';
import { type Local, askLocally, needsOf } from './local.js';
import type { Query } from './queries.js';

export interface ReplicaJob {
  readonly path: string;
  readonly threads?: number;
}

/** Without a query, the reply is a snapshot. */
export interface ReplicaRequest {
  readonly query?: Query;
}

export type ReplicaReply = { readonly found: Local | undefined } | Failure;

const { path, threads } = workerData as ReplicaJob;
const follower = new CheckpointFollower(path, threads);
const port = parentPort!;

async function find({ query }: ReplicaRequest): Promise<Local | undefined> {
  const { graph, totals } = follower.latest(!query || needsOf(query)!.lists);
  if (query) return askLocally(query, graph.view({ totals }));
  sweep();
  const snapshot = graph.snapshot();
  discard(snapshot);
  return snapshot;
}

port.on('message', (request: ReplicaRequest) =>
  find(request).then(
    (found) => port.postMessage({ found } satisfies ReplicaReply),
    (error) => port.postMessage(failureOf(error) satisfies ReplicaReply),
  ),
);
