// Keeps up with a checkpoint that another process is writing, or may replace.
import type { Database } from 'better-sqlite3';
import type { Graph } from '../src/graph/graph.js';
import { collectGarbage } from '../src/graph/memory/budget.js';
import type { Totals } from '../src/graph/report.js';
import { pendingChunk } from '../src/input/placed-chunks.js';
import { takeChunk } from '../src/pipeline/take-chunk.js';
import { reading } from './database.js';
import { Replica } from './replica.js';
import { type Status, requireSoundInput, statusIn, totalsOf } from './status.js';

export interface Followed {
  /** Its lists are those of this checkpoint only if they were asked for. */
  readonly graph: Graph;
  readonly totals: Totals;
}

interface Held extends Followed {
  /** The state's own checksum tells any two checkpoints apart. */
  readonly version: string;
  readonly hasEdges: boolean;
  /** Nothing once a provisional last line is in the graph, as that cannot be taken back. */
  readonly replica: Replica | undefined;
}

export class CheckpointFollower {
  private held: Held | undefined;

  constructor(
    private readonly path: string,
    private readonly threads?: number,
  ) {}

  /** The graph of the latest checkpoint. It is good until the next call. */
  latest(needsEdges: boolean): Followed {
    return reading(this.path, (database) => {
      const version = String(database.prepare('SELECT hex(checksum) FROM state').pluck().get());
      if (this.held?.version === version && (this.held.hasEdges || !needsEdges)) return this.held;

      const status = statusIn(database);
      requireSoundInput(status);
      const replica = this.takeReplica(database, status);
      const lastLine = pendingChunk(status.position);
      const hasEdges = needsEdges || lastLine !== undefined;
      replica.readFigures(database, status);
      if (hasEdges) replica.readEdges(database, status);
      if (lastLine) takeChunk(replica.release(), lastLine);
      const followed = { graph: replica.graph, totals: totalsOf(status) };
      return (this.held = {
        ...followed,
        version,
        hasEdges,
        replica: lastLine ? undefined : replica,
      });
    });
  }

  /** Nothing is held meanwhile, so that a fault leaves no half-changed graph behind. */
  private takeReplica(database: Database, status: Status): Replica {
    const hadGraph = this.held !== undefined;
    const replica = this.held?.replica?.canFollow(database, status) ? this.held.replica : undefined;
    this.held = undefined;
    if (hadGraph && !replica) collectGarbage();
    return replica ?? new Replica(status, this.threads);
  }
}
