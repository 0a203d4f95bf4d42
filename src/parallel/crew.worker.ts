import { parentPort, workerData } from 'node:worker_threads';
import { compiledKernels } from '../graph/kernels/compiled.js';
import { PORTABLE } from '../graph/kernels/index.js';
import { type CrewJob, type CrewMember, takeChunks } from './crew-job.js';
import { mendLargeArrays } from './large-arrays.js';

const { thread, memory, workspace, died } = workerData as CrewMember;

process.on('exit', () => Atomics.store(died, 0, 1));
const compiled = memory ? compiledKernels(memory, workspace) : PORTABLE;
parentPort?.on('message', (job: CrewJob) => {
  takeChunks(job.isInArena ? compiled : PORTABLE, mendLargeArrays(job), thread);
});
