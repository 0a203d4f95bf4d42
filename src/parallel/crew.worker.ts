import { parentPort, workerData } from 'node:worker_threads';
import { type CrewJob, type CrewMember, takeChunks } from './crew-job.js';

const { thread, died } = workerData as CrewMember;

process.on('exit', () => Atomics.store(died, 0, 1));
parentPort?.on('message', (job: CrewJob) => takeChunks(job, thread));
