// Keeps the event streams moving: passes reports on, and samples the graph between them.
import type { Report, Totals } from '../graph/report.js';
import { EventStreams } from './events.js';
import type { Progress } from './shapes.js';
import type { GraphSource } from './source.js';

const SAMPLE_MS = 500;

/** Over two of the usual gaps between checkpoints, so that a served checkpoint's rate is steady. */
const RATE_WINDOW_MS = 12_000;

/** A silence of this many usual gaps means that the input has paused. */
const GAPS_UNTIL_IDLE = 6;

/** Differs between any two states of one graph. */
export const versionOf = (totals: Totals): string =>
  [totals.records, totals.skipped, totals.vertices, totals.edges, totals.triangles].join();

/** Records a second, between the first and the last change that the window holds. */
export class RateMeter {
  private changes: { at: number; records: number }[] = [];
  private previous: { at: number; records: number } | undefined;

  sample(at: number, records: number): number {
    const now = { at, records };
    if (records < (this.previous?.records ?? 0)) this.changes = [];
    else if (this.previous && records > this.previous.records) this.changes.push(now);
    this.previous = now;
    this.changes = this.changes.filter((change) => at - change.at <= RATE_WINDOW_MS);
    if (this.changes.length < 2) return 0;
    const [first, last] = [this.changes[0], this.changes[this.changes.length - 1]];
    const usualGap = (last.at - first.at) / (this.changes.length - 1);
    if (at - last.at > GAPS_UNTIL_IDLE * usualGap) return 0;
    return (1000 * (last.records - first.records)) / (last.at - first.at);
  }
}

export class Feed {
  private readonly streams = new EventStreams();
  private readonly meter = new RateMeter();
  private readonly timer = setInterval(() => this.sample(), SAMPLE_MS).unref();
  private rate = 0;
  private lastReport: Report | undefined;
  private lastProgress = '';
  private wasPublished = false;

  constructor(private readonly source: GraphSource) {}

  get clientCount(): number {
    return this.streams.clientCount;
  }

  open(wantsProgress: boolean, left: AbortSignal): ReadableStream {
    const report = this.currentReport();
    if (this.clientCount === 0) this.lastReport = report;
    this.lastProgress = '';
    return this.streams.open(report, wantsProgress ? this.progress() : undefined, left);
  }

  publish(report: Report): void {
    this.wasPublished = true;
    this.send(report);
  }

  stop(): void {
    clearInterval(this.timer);
  }

  private send(report: Report): void {
    this.lastReport = report;
    this.streams.sendReport(report);
  }

  private progress(): Progress {
    const activity = this.source.activity();
    return { ...activity, recordsPerSecond: activity.state === 'finished' ? 0 : this.rate };
  }

  private currentReport(): Report | undefined {
    try {
      return this.source.status();
    } catch {
      // A checkpoint can be away for a while (--fresh). Its progress says so meanwhile.
      return undefined;
    }
  }

  private sample(): void {
    const report = this.clientCount > 0 ? this.currentReport() : undefined;
    this.rate = report ? this.meter.sample(performance.now(), report.records) : 0;
    if (report && !this.wasPublished && this.isNew(report)) this.send(report);
    this.wasPublished = false;
    if (this.clientCount > 0) this.sampleProgress();
  }

  private isNew(report: Report): boolean {
    const last = this.lastReport;
    return !last || versionOf(last) !== versionOf(report) || last.final !== report.final;
  }

  private sampleProgress(): void {
    const progress = this.progress();
    const text = JSON.stringify(progress);
    if (text !== this.lastProgress) this.streams.sendProgress(progress);
    this.lastProgress = text;
  }
}
