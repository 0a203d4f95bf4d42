import { serveTasks } from '../../parallel/serve-tasks.js';
import { cliqueKernel } from './kernel.js';

serveTasks(cliqueKernel);
