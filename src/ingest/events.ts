// The events of an ingest, on their way to `--events` and to the server.
import { type OperatorFunction, filter, pipe, tap } from 'rxjs';
import type { CheckpointStore } from '../../checkpoints/store.js';
import { emitEventBlocks } from '../../operators/emitEvents.js';
import type { EventBlock } from '../events/block.js';
import type { Column } from '../events/columns.js';
import type { Condition } from '../events/conditions.js';
import type { FileEnd } from '../events/mark.js';
import type { Outlet } from '../events/outlet.js';
import { columnsFor } from '../events/request.js';
import { ReaderGone } from '../events/text-outlets.js';
import type { Graph } from '../graph/graph.js';
import { writeFailure } from '../output/out-path.js';
import type { EdgeBatch } from '../pipeline/batch.js';
import { formatOf, isEventStream, isStandardOutput } from './events-path.js';
import { type EventsTarget, openOutlet } from './events-resume.js';
import type { IngestSettings } from './settings.js';

/** Rows are gathered for Parquet. While following, they are shown to readers this soon. */
const FOLLOWED_MILLISECONDS = 40;
const PARQUET_MILLISECONDS = 5000;

export class IngestEvents {
  private fault: { error: unknown } | undefined;
  private isClosed = false;
  private showTimer: NodeJS.Timeout | undefined;

  constructor(
    private readonly columns: readonly Column[],
    private readonly settings: IngestSettings,
    private readonly target?: EventsTarget,
    private readonly outlet?: Outlet,
  ) {}

  get takesStandardOutput(): boolean {
    return this.target !== undefined && isStandardOutput(this.target.path);
  }

  /** A file is written on the spot. What comes out is for `send`. */
  operator(onMatches?: (blocks: EventBlock[]) => void): OperatorFunction<EdgeBatch, EventBlock[]> {
    const { when: conditions = [] } = this.settings;
    const served = onMatches ? servedColumns(conditions) : [];
    const columns = [...new Set([...served, ...this.columns])];
    const isFile = this.target?.isStream === false;
    return pipe(
      emitEventBlocks({ columns, conditions }),
      tap(onMatches),
      tap(isFile ? { next: (blocks) => this.writeFile(blocks), complete: () => this.mark() } : {}),
      filter(() => this.target?.isStream === true),
    );
  }

  async send(blocks: EventBlock[]): Promise<void> {
    await this.outlet?.write(blocks);
  }

  isReaderGone(error: unknown): boolean {
    return error instanceof ReaderGone;
  }

  mark(): FileEnd | undefined {
    clearTimeout(this.showTimer);
    this.showTimer = undefined;
    return this.writing(() => this.outlet?.mark());
  }

  /** Shows what is gathered, also after a bad line. */
  close(): void {
    if (this.isClosed) return;
    this.isClosed = true;
    try {
      if (this.showTimer && !this.fault) this.mark();
    } finally {
      clearTimeout(this.showTimer);
      this.outlet?.close();
    }
  }

  private writeFile(blocks: EventBlock[]): void {
    this.writing(() => this.outlet!.write(blocks));
    if (this.target!.format !== 'parquet') return;
    const show = (): void => {
      try {
        this.mark();
      } catch {
        // The next write or checkpoint throws it.
      }
    };
    const delay = this.settings.follow ? FOLLOWED_MILLISECONDS : PARQUET_MILLISECONDS;
    this.showTimer ??= setTimeout(show, delay);
  }

  /** After a fault the file may lack rows, so it is never marked again. */
  private writing<T>(write: () => T): T {
    try {
      if (!this.fault) return write();
    } catch (error) {
      this.fault = { error: writeFailure(this.target!.path, error) };
    }
    throw this.fault.error;
  }
}

/** The dashboard names the record and its ends, and shows what was tested. */
const servedColumns = (conditions: readonly Condition[]): Column[] => [
  'record',
  'u',
  'v',
  ...conditions.map(({ column }) => column),
];

/** Nothing if this run has no events. The store is told how to mark them. */
export async function openEvents(
  settings: IngestSettings,
  { graph, store, hasTimes }: { graph: Graph; store?: CheckpointStore; hasTimes: boolean },
): Promise<IngestEvents | undefined> {
  const { events: path, when: conditions = [] } = settings;
  const columns = columnsFor({ columns: settings.eventColumns, conditions }, graph, hasTimes);

  const when = [...new Set(conditions.map(({ text }) => text))].sort();
  const target =
    path === undefined
      ? undefined
      : { path, format: formatOf(path), columns, when, isStream: isEventStream(path) };
  const resumed = store && {
    path: store.path,
    records: graph.counters.records,
    events: store.markEvents(),
  };
  const outlet = await openOutlet(target, resumed, settings.newEvents);
  const events =
    target || when.length > 0 ? new IngestEvents(columns, settings, target, outlet) : undefined;
  if (store) {
    store.markEvents = () =>
      target && {
        path: target.path,
        format: target.format,
        columns,
        when,
        records: graph.counters.records,
        end: events!.mark(),
      };
  }
  return events;
}
