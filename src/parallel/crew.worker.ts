import { workerData } from 'node:worker_threads';
import { bindKernels } from '../graph/kernels/binding.js';
import { Control, type CrewMember, takeChunks, waitWhile } from './crew-job.js';

const { thread, module, memory, control } = workerData as CrewMember;

process.on('exit', () => Atomics.store(control, Control.HasDied, 1));
const kernels = bindKernels(module, memory, thread);
for (;;) {
  waitWhile(control, Control.Untaken, 0);
  takeChunks(kernels, control);
}
