import { serveTasks } from '../../../parallel/serve-tasks.js';
import { linkKernel } from './tasks.js';

serveTasks(linkKernel);
