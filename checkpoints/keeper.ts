// Keeps a checkpoint up to date whatever happens to its file. The journal only ever appends, so once
// the file is lost, or has been too busy to take a change, the whole graph is written anew.
import { CheckpointError } from '../src/errors.js';
import type { Graph } from '../src/graph/graph.js';
import { draftOf, publishDraft, removeDraft } from './database.js';
import { SegmentEncoder } from './encode.js';
import { isBusy } from './faults.js';
import { Journal, stateOf } from './journal.js';
import { logBytesOf } from './leftovers.js';
import { connect } from './sqlite.js';
import { type Status, readStatus } from './status.js';
import { type Contents, type Reach, Writer } from './writer.js';
import { writtenFilesOf } from './written-files.js';

function writeDraft(file: string, graph: Graph, contents: Contents): void {
  const writer = Writer.create(draftOf(file), contents);
  try {
    const encoder = new SegmentEncoder(graph, (kind, data) => writer.addSegment(kind, data));
    encoder.wholeGraph();
    encoder.flush();
    writer.commit(contents, graph.history);
  } finally {
    writer.close();
  }
  if (logBytesOf(draftOf(file)) > 0) throw new Error('its log could not be folded in');
}

/** Throws if another program has the file locked, having waited for it or not. */
function requireFree(file: string, waits: boolean): void {
  const database = connect(file, { fileMustExist: true, ...(!waits && { timeout: 0 }) });
  try {
    database.exec('BEGIN IMMEDIATE');
  } finally {
    database.close();
  }
}

export class Keeper {
  /** A provisional last line may be in the graph, which therefore cannot be written anew. */
  isSealed = false;
  private journal: Journal | undefined;
  private hasMissedChanges = false;

  /** `name` is the checkpoint as the user called it. */
  constructor(
    private readonly file: string,
    private readonly graph: Graph,
    status: Status | undefined,
    private readonly name: string,
    private readonly onNotice?: (text: string) => void,
  ) {
    this.open(status);
  }

  /** Whether the file holds all that was committed, and can take what is not. */
  get isSound(): boolean {
    return !this.hasMissedChanges && !writtenFilesOf(this.file)?.displacement;
  }

  addEdges(edges: Int32Array, removes: boolean): void {
    this.log((journal) => journal.addEdges(edges, removes));
  }

  /** This is the last chance to write the graph anew, if it `maySave`. */
  seal(reach: Reach, maySave: boolean): void {
    if (!this.isSound && maySave) this.writeAnew(reach, false, true);
    this.isSealed = true;
    this.journal?.seal();
  }

  /** While the file is busy this saves nothing, and if it `isLast` it throws. */
  commit(reach: Reach, final: boolean, isLast: boolean): void {
    if (this.isSound) {
      this.log((journal) => journal.commit(reach, final));
      writtenFilesOf(this.file)?.noteOwnWrite();
    }
    try {
      if (!this.isSound) this.writeAnew(reach, final, isLast);
    } catch (error) {
      if (isLast || !isBusy(error)) throw error;
    }
  }

  close(): void {
    this.journal?.close();
    this.journal = undefined;
  }

  private open(status: Status | undefined): void {
    this.journal = new Journal(this.file, this.graph, status);
    this.hasMissedChanges = false;
    const { window } = this.graph;
    const logRecords = window?.onRecords;
    if (logRecords)
      window.onRecords = (pairs, times): void => this.log(() => logRecords(pairs, times));
  }

  private log(write: (journal: Journal) => void): void {
    try {
      if (!this.hasMissedChanges) write(this.journal!);
    } catch (error) {
      this.outlast(error);
    }
  }

  private outlast(error: unknown): void {
    if (!isBusy(error) || this.isSealed) throw error;
    this.hasMissedChanges = true;
    this.onNotice?.(`${this.name}: another program keeps it locked; it is saved once that ends`);
  }

  private writeAnew(reach: Reach, final: boolean, waits: boolean): void {
    const { file, graph, name } = this;
    const displacement = writtenFilesOf(file)?.displacement;
    if (displacement === 'replaced') {
      throw new CheckpointError(
        `${name}: another file was put in the checkpoint's place, and was left untouched. Run ` +
          'the command again to go on from that one, or choose another --db',
      );
    }
    const fate = displacement ? 'was deleted, moved or changed from outside' : 'is free again';
    if (this.isSealed) {
      throw new CheckpointError(`${name}: the checkpoint ${fate}. Run the command again`);
    }
    if (!displacement) requireFree(file, waits);
    try {
      const report = { ...graph.totals(), final };
      writeDraft(file, graph, { report, ...reach, graph: stateOf(graph) });
      this.close();
      publishDraft(file);
    } finally {
      removeDraft(file);
    }
    this.open(readStatus(file));
    this.onNotice?.(`${name}: the checkpoint ${fate}, and has been written anew`);
  }
}
