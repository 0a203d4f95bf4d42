import { serveTasks } from '../../parallel/serve-tasks.js';
import { pairKernel } from './pair-tasks.js';

serveTasks(pairKernel);
