import { serveTasks } from '../../parallel/serve-tasks.js';
import { linkKernel } from './kernel.js';

serveTasks(linkKernel);
