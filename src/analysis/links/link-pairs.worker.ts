import { serveTasks } from '../../parallel/serve-tasks.js';
import { pairKernel } from './pair-kernel.js';

serveTasks(pairKernel);
