import { workerData } from 'node:worker_threads';
import { type JobKernels, bindKernels } from '../graph/kernels/binding.js';
import { Control, type CrewMember, takeChunks, waitWhile } from './crew-job.js';

const { thread, module, memory, jobs, control } = workerData as CrewMember;

process.on('exit', () => Atomics.store(control, Control.HasDied, 1));
const bound = bindKernels<JobKernels<string>>(module, memory, thread);
const kernels = jobs.map((job) => bound[job]);
for (;;) {
  waitWhile(control, Control.Untaken, 0);
  takeChunks(kernels, control);
}
