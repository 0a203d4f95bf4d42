// The room of one shard of a window, and a view of the records that it holds.
import { EXPIRY_WORDS, INBOX_WORDS, NO_ENTRY, SHARD_WORDS } from '../kernels/layout.js';
import { ShardSlot, Slot, WindowEntry } from '../kernels/layout.js';
import type { Arena } from '../memory/arena.js';
import { IntTable } from '../memory/int-table.js';
import { Region } from '../memory/region.js';

/** `v` is complemented for a removal. */
export type RecordVisitor = (u: number, v: number, time: number) => void;

export class Shard {
  /** By ShardSlot. */
  private readonly board: Int32Array;
  private readonly table: IntTable;
  private readonly entries: Region<Int32Array>;
  private readonly line: Region<Int32Array>;
  private readonly heap: Region<Int32Array>;
  private readonly inbox: Region<Int32Array>;
  private readonly changes: Region<Int32Array>;
  private readonly holds: Region<Int32Array>;
  private readonly expiries: Region<Int32Array>;

  constructor(
    private readonly arena: Arena,
    number: number,
  ) {
    const first = Slot.Shards + SHARD_WORDS * number;
    const region = (slot: ShardSlot): Region<Int32Array> =>
      new Region(arena, Int32Array, first + slot);
    this.board = arena.board.subarray(first, first + SHARD_WORDS);
    this.table = new IntTable(arena, first + ShardSlot.Table);
    this.entries = region(ShardSlot.Entries);
    this.line = region(ShardSlot.Queue);
    this.heap = region(ShardSlot.Heap);
    this.inbox = region(ShardSlot.Inbox);
    this.changes = region(ShardSlot.Changes);
    this.holds = region(ShardSlot.Holds);
    this.expiries = region(ShardSlot.Expiries);
  }

  get recordCount(): number {
    return this.board[ShardSlot.EntryCount];
  }

  /** For being dealt up to so many records, while any that it holds may leave. */
  makeRoomFor(records: number): void {
    const { board } = this;
    const fit = (list: Region<Int32Array>, words: number, length: number, more: number): void =>
      void list.fit(words * (length + more), words * length);

    // Moving the line up once half of it has left keeps its memory in proportion to its length.
    const [head, tail] = [board[ShardSlot.QueueHead], board[ShardSlot.QueueTail]];
    if (2 * head > tail) {
      this.line.items.copyWithin(0, EXPIRY_WORDS * head, EXPIRY_WORDS * tail);
      board[ShardSlot.QueueHead] = 0;
      board[ShardSlot.QueueTail] = tail - head;
    }
    const comingsAndGoings = 2 * records + this.recordCount;
    this.table.makeRoomFor(records);
    fit(this.inbox, INBOX_WORDS, 0, records);
    fit(this.entries, WindowEntry.Words, board[ShardSlot.EntrySlots] + 1, records);
    fit(this.line, EXPIRY_WORDS, board[ShardSlot.QueueTail], comingsAndGoings);
    fit(this.heap, EXPIRY_WORDS, board[ShardSlot.HeapSize], comingsAndGoings);
    fit(this.changes, 2, board[ShardSlot.ChangeCount], comingsAndGoings);
    fit(this.holds, 2, board[ShardSlot.HoldCount], comingsAndGoings);
    if (this.arena.board[Slot.NotesExpiries]) fit(this.expiries, 4, 0, comingsAndGoings);
  }

  takeExpiries(visit: RecordVisitor): void {
    const words = this.expiries.items;
    const pairs = this.board[ShardSlot.ExpiryPairs];
    const times = new Float64Array(words.buffer, words.byteOffset, pairs);
    for (let i = 0; i < pairs; i += 2) visit(words[2 * i], words[2 * i + 1], times[i + 1]);
    this.board[ShardSlot.ExpiryPairs] = 0;
  }

  /** Good until more records are dealt. */
  takeChanges(): Int32Array {
    const count = this.board[ShardSlot.ChangeCount];
    this.board[ShardSlot.ChangeCount] = 0;
    return this.changes.items.subarray(0, 2 * count);
  }

  get holdCount(): number {
    return this.board[ShardSlot.HoldCount];
  }

  forEachRecord(visit: RecordVisitor): void {
    const words = this.entries.items;
    const doubles = new Float64Array(words.buffer, words.byteOffset, words.length >> 1);
    const stack: number[] = [];
    for (let top = 1, last = this.board[ShardSlot.EntrySlots]; top <= last; top++) {
      if (Number.isNaN(doubles[(WindowEntry.Words * top + WindowEntry.Due) / 2])) continue;
      for (let entry = top; entry !== NO_ENTRY;) {
        stack.push(WindowEntry.Words * entry);
        entry = words[WindowEntry.Words * entry + WindowEntry.Below];
      }
      while (stack.length > 0) {
        const at = stack.pop()!;
        const time = doubles[(at + WindowEntry.Time) / 2];
        visit(words[at + WindowEntry.Low], words[at + WindowEntry.High], time);
      }
    }
  }
}
