import { existsSync, lstatSync, readlinkSync, realpathSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { CheckpointError, UsageError } from '../src/errors.js';
import type { EventsMark } from '../src/events/mark.js';
import { Graph, type GraphOptions } from '../src/graph/graph.js';
import { type WindowSize, describeWindow } from '../src/graph/window/size.js';
import type { InputPosition, SourcePosition } from '../src/input/position.js';
import type { EdgeBatch } from '../src/pipeline/batch.js';
import { storedPositionOf } from '../src/pipeline/intake.js';
import { reading, removeDraft } from './database.js';
import { explain, notACheckpoint } from './faults.js';
import { identify } from './identify.js';
import { Keeper } from './keeper.js';
import { clearLeftovers } from './leftovers.js';
import { WriterLock } from './lock.js';
import { graphIn } from './reader.js';
import { sourcesChecksum } from './sources.js';
import { type Status, statusIn } from './status.js';
import type { Reach } from './writer.js';

export interface CheckpointOptions extends GraphOptions {
  /** Start with an empty graph. The old checkpoint is replaced when there is something to save. */
  fresh?: boolean;
  /** Threads for loading the graph. The default is the cores, up to 8. */
  threads?: number;
  /** Told when the file is busy, or has had to be written anew. */
  onNotice?: (text: string) => void;
}

/** Stands for a program's own pairs as a pipe would, so that the files are not taken for all there is. */
const PAIRS: SourcePosition = { path: '(pairs)', offset: 0, records: 1 };

/** A checkpoint that is open for writing, and the graph in it. */
export class CheckpointStore {
  readonly graph: Graph;
  /** @internal The records of the stored report, a provisional last line included. */
  readonly resumedAt: number | undefined;
  /** @internal Makes the events so far durable, and says where they end. At first, the stored. */
  markEvents: () => EventsMark | undefined;
  /** @internal Whether events of counted records are still on their way, so that nothing may be saved. */
  isHeldBack = (): boolean => false;
  /** @internal Told of the position that the file holds, after each save. */
  onSaved: ((position: InputPosition) => void) | undefined;
  private readonly keeper: Keeper;
  private positionNow: () => InputPosition;
  /** What the stored checkpoint is of, to tell whether saving would change anything. */
  private saved: string | undefined;
  private isFinal: boolean;
  private holdsPairs: boolean;
  /** The graph's lines as of the last batch that was recorded here. */
  private recordedLines: number;
  private hasUnsaved = false;
  private isBroken = false;
  private lock: WriterLock | undefined;

  /** @internal */
  constructor(
    readonly path: string,
    options: CheckpointOptions,
  ) {
    try {
      const file = resolveFile(path);
      this.lock = new WriterLock(file, path);
      removeDraft(file);
      const isThere = holdsCheckpoint(path);
      clearLeftovers(file, path);
      const stored = isThere && !options.fresh ? load(path, options) : undefined;
      const position = stored?.status.position ?? { sources: [] };
      this.graph =
        stored?.graph ?? new Graph({ window: options.window, arenaBytes: options.arenaBytes });
      this.keeper = new Keeper(file, this.graph, stored?.status, path, options.onNotice);
      this.resumedAt = stored?.status.report.records;
      this.positionNow = () => position;
      this.holdsPairs = position.sources.length === 0 && this.graph.counters.records > 0;
      storedPositionOf.set(this.graph, () => this.position);
      const events = stored?.status.events;
      this.markEvents = () => events;
      this.isFinal = stored?.status.report.final ?? false;
      this.saved = stored && summaryOf(stored.status.report, stored.status);
      this.recordedLines = this.lines;
    } catch (error) {
      this.lock?.release();
      throw explain(path, error, 'write');
    }
  }

  /** Where the input was left, and so where `readEdges` goes on. */
  get position(): InputPosition {
    const position = this.positionNow();
    const { sources } = position;
    const isUntold = this.holdsPairs && !sources.some(({ path }) => path === PAIRS.path);
    return isUntold && sources.length > 0
      ? { ...position, sources: [...sources, PAIRS] }
      : position;
  }

  /** Saves what has been counted since the last checkpoint, and lets another writer in. */
  close(): void {
    if (!this.lock) return;
    try {
      this.saveIfWhole();
    } finally {
      this.keeper.close();
      this.lock.release();
      this.lock = undefined;
    }
  }

  /** @internal */
  recordEdges(edges: Int32Array, removes: boolean): void {
    this.writing(() => this.keeper.addEdges(edges, removes));
  }

  /** @internal */
  record({ occasion, position, isPartial, isProvisional, hasPairs }: EdgeBatch): void {
    if (occasion === 'opening') return this.checkUsable();
    const isMore = !isProvisional && this.lines > this.recordedLines;
    if (this.keeper.isSealed && (isMore || occasion === 'before-provisional')) {
      throw new UsageError(
        `${this.path}: no other source can follow a file whose last line has no line break. ` +
          'Give all the inputs to one readEdges',
      );
    }
    if (occasion === 'before-provisional') this.writing(() => this.seal());
    if (isPartial) return;
    this.recordedLines = this.lines;
    this.positionNow = position ?? this.positionNow;
    this.holdsPairs ||= Boolean(hasPairs);
    this.hasUnsaved ||= !occasion;
  }

  /** @internal Writes nothing if nothing has changed. A busy file puts it off, unless it is the last. */
  save(final = false, isLast = final): void {
    this.hasUnsaved = false;
    const { reach } = this;
    const summary = summaryOf(this.graph.totals(), reach);
    if (summary === this.saved && (this.isFinal || !final) && this.keeper.isSound) {
      return this.onSaved?.(reach.position);
    }
    this.writing(() => {
      if (!this.keeper.isSound) this.lock?.renew();
      this.keeper.commit(reach, final, isLast);
    });
    this.hasUnsaved = !this.keeper.isSound;
    this.saved = summary;
    this.isFinal = final;
    if (!this.hasUnsaved) this.onSaved?.(reach.position);
  }

  /** @internal Between batches: keeps the lock, and saves if the file has been lost or is free again. */
  lookAfterFile(): void {
    if (!this.lock || !this.isWhole) return;
    this.writing(() => this.lock?.renew());
    // A stored last line is in the position before it is in the graph.
    if (!this.keeper.isSound && !this.position.pending && !this.isHeldBack()) this.save();
  }

  /** @internal After a fault: saves unless the fault was in a batch or in the writing. */
  saveIfWhole(): void {
    if (this.hasUnsaved && this.isWhole && !this.isHeldBack()) this.save(false, true);
  }

  private get reach(): Reach {
    return { position: this.position, events: this.markEvents() };
  }

  /** A provisional last line is read again on resume, so its event is written again too. */
  private seal(): void {
    const { reach } = this;
    this.markEvents = () => reach.events;
    this.keeper.seal(reach, !this.isHeldBack());
  }

  private get lines(): number {
    return this.graph.counters.records + this.graph.counters.skipped;
  }

  private get isWhole(): boolean {
    return !this.isBroken && !this.graph.isMidBatch && this.recordedLines === this.lines;
  }

  private checkUsable(): void {
    if (this.lock && this.isWhole && !this.keeper.isSealed && !this.isHeldBack()) return;
    throw new UsageError(`${this.path}: this store cannot take more records. Open it again`);
  }

  private writing(write: () => void): void {
    try {
      write();
    } catch (error) {
      this.isBroken = true;
      throw explain(this.path, error, 'write');
    }
  }
}

/** Opens a checkpoint for writing, resuming it if it exists. Only one writer may have it open. */
export function openCheckpoint(path: string, options: CheckpointOptions = {}): CheckpointStore {
  return new CheckpointStore(path, options);
}

function summaryOf(
  { records, skipped, vertices }: { records: number; skipped: number; vertices: number },
  { position, events }: Reach,
): string {
  return JSON.stringify([
    records,
    skipped,
    vertices,
    sourcesChecksum(position.sources),
    position.pending,
    events,
  ]);
}

/** The file behind any links, so that every name of a checkpoint takes the same lock. */
function resolveFile(path: string): string {
  if (existsSync(path)) return realpathSync(path);
  if (!existsSync(dirname(path))) throw new CheckpointError(`${path}: there is no such folder`);
  const folder = realpathSync(dirname(path));
  const isLink = lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink();
  return isLink ? resolve(folder, readlinkSync(path)) : join(folder, basename(path));
}

/** Whether a checkpoint is there. Anything else with content is not ours to replace. */
function holdsCheckpoint(path: string): boolean {
  const kind = identify(path);
  if (kind === 'database' || kind === 'other') {
    throw notACheckpoint(path, kind, 'Choose another file with --db');
  }
  return kind === 'checkpoint';
}

function load(
  path: string,
  { window, threads }: CheckpointOptions,
): { status: Status; graph: Graph } {
  const flagOf = (size: WindowSize | undefined): string =>
    size === undefined ? 'no --window' : `--window ${describeWindow(size)}`;
  return reading(path, (database) => {
    const status = statusIn(database);
    const stored = flagOf(status.graph.window?.size);
    if (stored !== flagOf(window)) {
      throw new CheckpointError(
        `${path}: it was made with ${stored}, and this run has ${flagOf(window)}. ` +
          `Resume with ${stored}, or start over with --fresh`,
      );
    }
    return { status, graph: graphIn(database, status, threads) };
  });
}
