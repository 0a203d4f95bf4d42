// An ingest from its checks to its last checkpoint. What becomes of the reports is the caller's.
import { Graph } from '../graph/graph.js';
import { UnsoundGraph } from '../input/faults.js';
import { commitToGroup } from './kafka-group.js';
import { IngestJob, readsTimes } from './job.js';
import {
  type IngestSettings,
  checkEventSettings,
  checkKafkaSettings,
  hasEvents,
} from './settings.js';
import { checkpointPathOf, openStore } from './store.js';

export interface IngestPlan {
  /** None for a program's own pairs. */
  readonly inputs: readonly string[];
  readonly checkpointPath: string | undefined;
  readonly settings: IngestSettings;
}

/** Refuses what can be refused before any file is touched. */
export async function planIngest(
  inputs: readonly string[],
  settings: IngestSettings,
): Promise<IngestPlan> {
  checkKafkaSettings(inputs, settings);
  const checkpointPath = checkpointPathOf(inputs, settings);
  checkEventSettings(settings);
  if (settings.events !== undefined) {
    const { checkEventsPath } = await import('./events-path.js');
    await checkEventsPath(settings.events, inputs, checkpointPath, settings.out);
  }
  return { inputs, checkpointPath, settings };
}

type Work = (job: IngestJob) => Promise<void>;

/** `work` is called a second time if the stored graph proves unsound and can be built again. */
export async function runIngest(plan: IngestPlan, work: Work): Promise<Graph> {
  const { settings } = plan;
  try {
    return await attempt(plan, work);
  } catch (error) {
    if (!(error instanceof UnsoundGraph && error.canReread)) throw error;
    const renumbered = hasEvents(settings) ? ', and the events start over from record 1' : '';
    settings.onNotice(`${error.file}: ${error.reason}, so the inputs are read anew${renumbered}`);
    return attempt({ ...plan, settings: { ...settings, fresh: true } }, work);
  }
}

async function attempt(
  { inputs, checkpointPath, settings }: IngestPlan,
  work: Work,
): Promise<Graph> {
  const store = checkpointPath ? await openStore(checkpointPath, inputs, settings) : undefined;
  const graph = store?.graph ?? new Graph({ window: settings.window });
  const job = new IngestJob(inputs, settings, graph, store);
  let endCommits: (() => Promise<unknown>) | undefined;
  try {
    warnOfIdleSettings(graph, inputs, settings);
    graph.hasOps ||= settings.opColumn !== undefined;
    if (hasEvents(settings) || store?.markEvents()) {
      const { openEvents } = await import('./events.js');
      job.events = await openEvents(settings, {
        graph,
        store,
        hasTimes: readsTimes(graph, settings),
      });
    }
    endCommits = await commitToGroup(store, inputs, settings);
    await work(job);
  } catch (error) {
    if (!job.events?.isReaderGone(error)) throw error;
  } finally {
    job.close();
    await endCommits?.();
  }
  return graph;
}

function warnOfIdleSettings(
  graph: Graph,
  inputs: readonly string[],
  settings: IngestSettings,
): void {
  const { opColumn, timeColumn, onNotice } = settings;
  if (graph.hasOps && opColumn === undefined && inputs.length > 0) {
    onNotice('this graph has removals, but a new input only adds without --op-column');
  }
  if (timeColumn !== undefined && !readsTimes(graph, settings)) {
    onNotice('--time-column is used only with --step, --events or a window such as --window 30d');
  }
}
