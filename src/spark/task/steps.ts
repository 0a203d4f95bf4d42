// Every step that a plan can ask for, by name.
import { answerDegrees, askDegrees, color, survey } from './clean.js';
import * as cliques from './cliques.js';
import {
  findFloor,
  gatherLists,
  measureLoads,
  nominateLinks,
  rankLinks,
  spreadLists,
} from './links.js';
import type { Task } from './messages.js';
import { read } from './read.js';
import { sampleTriangles, triangles } from './triangles.js';
import * as vertices from './vertices.js';

export const steps = {
  // Two names, since `--stats` prints them.
  ...{ readText: read, readParquet: read },
  ...{ survey, color, askDegrees, answerDegrees },
  ...{ triangles, sampleTriangles, ...vertices, ...cliques },
  ...{ gatherLists, nominateLinks, findFloor, measureLoads, spreadLists, rankLinks },
};

export function runStep({ name, params }: Step, task: Task): void | Promise<void> {
  return steps[name](task, params as never);
}

export type StepName = keyof typeof steps;

export interface Step {
  name: StepName;
  params?: unknown;
}
