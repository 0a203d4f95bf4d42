// Loads a checkpoint away from the serving thread. Only the snapshot outlives this worker.
import { parentPort } from 'node:worker_threads';
import { loadGraph } from '../../checkpoints/reader.js';

parentPort!.once('message', (path: string) => parentPort!.postMessage(loadGraph(path).snapshot()));
