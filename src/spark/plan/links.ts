// task/links.ts explains floors, witnesses, groups and blocks.
import {
  DEFAULT_TOP,
  LINK_COLUMNS,
  type ScoreOptions,
  checkScoreOptions,
} from '../../analysis/links/scores.js';
import { type Dataset, step } from '../cluster.js';
import { type LinkQuery, type Loads, tasksForBlocks } from '../task/links.js';
import { noteOf, notesIn } from '../task/messages.js';
import { type ClusterGraph, type Result, checkTasks, withDegrees } from './graph.js';

/** Each home reports a load for each group, and all those reports come to the program. */
const MAX_GROUPS = 1024;

const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);

/** The blocks of each group: with one group or with many, whichever shuffles less. */
function chooseBlocks(reports: Loads[], taskEdges: number): number[] {
  const blocksFor = (load: number): number =>
    load <= taskEdges ? 1 : Math.ceil((2 * load) / taskEdges);
  const costOf = (loads: number[]): number =>
    sum(loads.map((load) => load * Math.max(1, blocksFor(load) - 1)));
  const one = [sum(reports.map(({ whole }) => whole))];
  const many = reports[0].groups.map((_, group) => sum(reports.map(({ groups }) => groups[group])));
  return (costOf(one) <= costOf(many) ? one : many).map(blocksFor);
}

/** The best pairs of all the tasks in which the lists that can reach the floor meet. */
async function meetAcrossHomes(
  { cluster, sizing }: ClusterGraph,
  lists: Dataset,
  query: LinkQuery & { homes: number },
): Promise<Dataset> {
  const groups = Math.min(MAX_GROUPS, 2 * query.homes);
  const reports = await cluster.collect([lists], step('measureLoads', { ...query, groups }));
  const blocks = chooseBlocks([...notesIn<Loads>(reports)], sizing.taskEdges);
  const tasks = checkTasks(sum(blocks.map(tasksForBlocks)), ' or --min-common, or lower --top');
  const meetings = await cluster.shuffle([lists], step('spreadLists', { ...query, blocks }), tasks);
  return cluster.shuffle([meetings], step('nominateLinks', query), 1);
}

export async function planLinks(
  graph: ClusterGraph,
  request: ScoreOptions & { top?: number },
): Promise<Result> {
  const { cluster } = graph;
  const { top = DEFAULT_TOP } = request;
  const query = { ...checkScoreOptions(request), top, floor: 0 };
  const homes = graph.sizing.tasksFor(2 * graph.edges);
  const lists = await cluster.shuffle(
    await withDegrees(graph),
    step('gatherLists', { homes }),
    homes,
  );
  let from = await cluster.shuffle([lists], step('nominateLinks', query), 1);
  if (homes > 1) {
    const [floor] = await cluster.collect([from], step('findFloor', { top }));
    from = await meetAcrossHomes(graph, lists, { ...query, homes, floor: noteOf(floor) });
  }
  return { columns: LINK_COLUMNS, from, lastStep: (output) => step('rankLinks', { top, output }) };
}
