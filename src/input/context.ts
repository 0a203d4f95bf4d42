// What all the readers of one run share.
import type { EndsRing } from './ends-ring.js';
import type { Finding } from './finding.js';
import type { BadLine } from './faults.js';
import { describeLayout } from './layout.js';
import type { KafkaOptions } from './options.js';
import type { Wishes } from './wishes.js';

export interface Settings {
  readonly wishes: Wishes;
  readonly follow: boolean;
  readonly skipsBadLines: boolean;
  /** Findings are wanted with samples of their columns, even where none are needed to decide. */
  readonly showsValues?: boolean;
  /** See `ReadOptions`. */
  readonly lendsEnds?: boolean;
  readonly kafka?: KafkaOptions & { readonly addChanged?: boolean };
}

/** If the work takes more processor time than this, or kills its thread, the file is damaged. */
export interface Risk {
  readonly name: string;
  readonly milliseconds: number;
}

/** Bad lines are warned of one by one at first, then no more often than this. */
const FREE_WARNINGS = 5;
const WARNING_INTERVAL_MS = 10_000;

export class ReadContext {
  onFinding: (name: string, finding: Finding) => void = () => {};
  /** Only on a thread of its own, and if the settings allow it. */
  ring: EndsRing | undefined;
  private warnings = 0;
  private unsaid = 0;
  private lastWarning = 0;
  private readonly lastSaid = new Map<string, string>();

  constructor(
    readonly settings: Settings,
    readonly signal: AbortSignal | undefined,
    readonly notice: (text: string) => void,
    /** Told before and after work that damage can make endless, where someone can watch over it. */
    readonly watch: (risk: Risk | undefined) => void = () => {},
  ) {}

  /** Says a thing unless it was the last said on its topic: a folder's parts are mostly alike. */
  noticeOnce(topic: string, name: string, text: string): void {
    if (this.lastSaid.get(topic) !== text) this.notice(`${name}: ${text}`);
    this.lastSaid.set(topic, text);
  }

  /** Says how an input is read, and any doubt of that. */
  announce(name: string, finding: Finding): void {
    this.onFinding(name, finding);
    this.noticeOnce('layout', name, describeLayout(finding.layout, finding.compression));
    this.warnOfDoubts(name, finding);
  }

  warnOfDoubts(name: string, { doubts = [] }: Finding): void {
    for (const doubt of doubts) this.noticeOnce(doubt, name, `warning: ${doubt}`);
  }

  warnOfSkip(name: string, line: number, { cause }: BadLine): void {
    const now = performance.now();
    if (++this.warnings > FREE_WARNINGS && now - this.lastWarning < WARNING_INTERVAL_MS) {
      this.unsaid++;
      return;
    }
    const others = this.unsaid > 0 ? ` (and ${this.unsaid} more since the last warning)` : '';
    this.notice(`${name}, line ${line}: skipped: ${cause}${others}`);
    this.lastWarning = now;
    this.unsaid = 0;
  }

  finish(): void {
    if (this.unsaid > 0) this.notice(`${this.unsaid} more bad lines were skipped`);
  }
}
