// One partition on its way in: batches as they were fetched, then a few decoded at a time.
import type { PartitionPosition } from '../../position.js';
import type { Entries } from './message-decoder.js';
import { type Batch, type Messages, batchesOf, messagesIn } from './record-batches.js';
import type { Fetched } from './requests.js';

/** Small batches are decoded together, up to so many messages. */
const MESSAGES_AT_ONCE = 2048;

export class Partition {
  /** All before this message is counted, and `pass` of its own entries. */
  offset: number;
  pass: number;
  /** As the broker last gave it. */
  end: number;
  /** Where the next fetch starts. */
  fetchFrom: number;

  /** The next is entry `at`, and its record `recordAt`. */
  entries: Entries | undefined;
  at = 0;
  recordAt = 0;
  private entriesEnd = 0;
  private batches: Batch[] = [];

  constructor(
    readonly index: number,
    { offset, pass = 0 }: Omit<PartitionPosition, 'end'>,
    private stableEnd: number,
    /** No message from here on is read. */
    private readonly until: number,
  ) {
    this.fetchFrom = this.offset = offset;
    this.pass = pass;
    this.end = stableEnd;
  }

  get position(): PartitionPosition {
    const { offset, pass, end } = this;
    return { offset, ...(pass > 0 && { pass }), end };
  }

  get wantsFetch(): boolean {
    return this.batches.length === 0 && this.fetchFrom < this.until;
  }

  /** The broker has more than has been fetched. */
  get isBehind(): boolean {
    return this.fetchFrom < Math.min(this.stableEnd, this.until);
  }

  /** Its next entry may be the earliest of all, and is not here yet. */
  get isAwaited(): boolean {
    return !this.entries && this.batches.length === 0 && this.isBehind;
  }

  get isCaughtUp(): boolean {
    return !this.entries && this.batches.length === 0 && !this.isBehind;
  }

  receive({ records, aborted, end, stableEnd }: Fetched): void {
    this.batches = batchesOf(records, aborted, this.index);
    this.fetchFrom = Math.max(this.fetchFrom, this.batches.at(-1)?.next ?? 0);
    this.end = end;
    this.stableEnd = stableEnd;
  }

  /** Goes on there once what is at hand has been taken. */
  skipTo(offset: number): void {
    this.fetchFrom = offset;
    if (!this.entries) this.moveTo(offset);
    else this.entriesEnd = offset;
  }

  /** The messages that `load` would decode first. */
  peek(): Messages {
    return messagesIn(this.batches.slice(0, this.batchesAtOnce()), this.offset, this.until);
  }

  /** Takes those as if they held no entry. */
  passOver(): void {
    const last = this.batches.splice(0, this.batchesAtOnce()).at(-1);
    if (last) this.moveTo(Math.max(this.offset, Math.min(last.next, this.until)));
  }

  /** Whether there is a next entry at hand. */
  load(decode: (messages: Messages) => Entries): boolean {
    while (!this.entries && this.batches.length > 0) {
      const entries = decode(this.peek());
      const { offset, pass } = this;
      this.passOver();
      this.entriesEnd = this.offset;
      if (entries.offsets.length === 0) continue;
      this.entries = entries;
      this.at = this.recordAt = 0;
      this.moveTo(entries.offsets[0]);
      while (this.entries && this.offset === offset && this.pass < pass) this.advance();
    }
    return this.entries !== undefined;
  }

  /** Counts the next entry. */
  advance(): void {
    const { offsets, times } = this.entries!;
    if (times[this.at++] > -Infinity) this.recordAt++;
    if (this.at === offsets.length) {
      this.entries = undefined;
      this.moveTo(this.entriesEnd);
    } else if (offsets[this.at] === this.offset) this.pass++;
    else this.moveTo(offsets[this.at]);
  }

  private moveTo(offset: number): void {
    this.offset = offset;
    this.pass = 0;
  }

  private batchesAtOnce(): number {
    let taken = 0;
    for (let messages = 0; taken < this.batches.length && messages < MESSAGES_AT_ONCE;) {
      messages += this.batches[taken++].count;
    }
    return taken;
  }
}
