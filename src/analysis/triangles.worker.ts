import { serveTasks } from '../parallel/serve-tasks.js';
import { triangleKernel } from './triangles-kernel.js';

serveTasks(triangleKernel);
