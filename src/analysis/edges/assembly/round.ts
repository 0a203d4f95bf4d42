// A round of peeling. One thread plans it, all find its edges' triangles (find.ts), and one takes
// those from their other edges, while the rest go on to the next round. An atomic subtraction would
// cost several times what that one spends. Rounds take turns on two sides of the tasks and pairs.
import { arrayAt, get, intAt, pairOf } from '../../../graph/kernels/assembly/board';
import { set, setInt, wordOf, workspace } from '../../../graph/kernels/assembly/board';
import { AFTER_NOTES, BLOCK, firstNote } from '../../../graph/kernels/assembly/prefetch';
import { loadNoted, note } from '../../../graph/kernels/assembly/prefetch';
import { EdgeSlot, MOST_TASKS, Task } from '../layout';
import { addLitter, headerOf, lengthOf } from './lists';

/** Tasks are sorted by so many low bits of their target, which brings most of one target's together. */
const GROUP_BITS: u32 = 11;

export function taskAt(index: u32): usize {
  return arrayAt(EdgeSlot.Tasks) + usize(index) * 4 * Task.Words;
}

/** Drafts tasks for as many edges from `first` on as there is room for. Returns how many. */
function draftTasks(drafts: usize, first: u32, most: u32): u32 {
  const edges = wordOf(arrayAt(EdgeSlot.Queue), first);
  const ends = arrayAt(EdgeSlot.Ends);
  const count = min<u32>(most, MOST_TASKS);
  let room = get(EdgeSlot.PairRoom);
  for (let block: u32 = 0; block < count; block += BLOCK) {
    const end = min<u32>(block + BLOCK, count);
    for (let i = block; i < end; i++) {
      store<u64>(drafts + 4 * Task.Words * i, load<u64>(pairOf(ends, intAt(edges, i))));
    }
    let notes = firstNote();
    for (let i = block; i < end; i++) {
      const draft = drafts + 4 * Task.Words * i;
      notes = note(note(notes, headerOf(intAt(draft, 0))), headerOf(intAt(draft, 1)));
    }
    loadNoted(notes);
    for (let i = block; i < end; i++) {
      const draft = drafts + 4 * Task.Words * i;
      const u = intAt(draft, 0);
      const v = intAt(draft, 1);
      const lengthU = lengthOf(headerOf(u));
      const lengthV = lengthOf(headerOf(v));
      const mostPairs = min(lengthU, lengthV);
      if (mostPairs > room) return i;
      room -= mostPairs;
      const target = select(u, v, lengthU > lengthV);
      setInt(draft, Task.Target, target);
      setInt(draft, Task.Other, u ^ v ^ target);
      setInt(draft, Task.PairCount, mostPairs);
      addLitter(u);
      addLitter(v);
    }
  }
  return count;
}

/** Makes tasks of the queue's edges from `first` on, and gives them their turns. Returns how many. */
export function planRound(side: u32, first: u32, most: u32): u32 {
  const firstTask = side * MOST_TASKS;
  const drafts = taskAt(2 * MOST_TASKS);
  const count = draftTasks(drafts, first, most);
  const groupMask: u32 = (1 << min<u32>(GROUP_BITS, 32 - clz(count))) - 1;
  const groupEnds = workspace + AFTER_NOTES;
  for (let group: u32 = 0; group <= groupMask; group++) setInt(groupEnds, group, 0);
  for (let i: u32 = 0; i < count; i++) {
    const group = intAt(drafts + 4 * Task.Words * i, Task.Target) & groupMask;
    setInt(groupEnds, group, intAt(groupEnds, group) + 1);
  }
  for (let group: u32 = 1; group <= groupMask; group++) {
    setInt(groupEnds, group, intAt(groupEnds, group) + intAt(groupEnds, group - 1));
  }
  for (let i: u32 = 0; i < count; i++) {
    const draft = drafts + 4 * Task.Words * i;
    const group = intAt(draft, Task.Target) & groupMask;
    const index = intAt(groupEnds, group) - 1;
    setInt(groupEnds, group, index);
    v128.store(taskAt(firstTask + index), v128.load(draft));
    setInt(arrayAt(EdgeSlot.Counts), intAt(arrayAt(EdgeSlot.Queue), first + i), ~(first + index));
  }
  for (let i = firstTask, pair = side * get(EdgeSlot.PairRoom); i < firstTask + count; i++) {
    setInt(taskAt(i), Task.FirstPair, pair);
    pair += intAt(taskAt(i), Task.PairCount);
  }
  return count;
}

/** A triangle falls with its edge of earliest turn. Edges that come down to the level are queued. */
export function fellTriangles(side: u32, first: u32, count: u32): void {
  const counts = arrayAt(EdgeSlot.Counts);
  const queue = arrayAt(EdgeSlot.Queue);
  const justAbove = get(EdgeSlot.Level) + 1;
  let queued = get(EdgeSlot.QueueLength);
  for (let i: u32 = 0; i < count; i++) {
    const turn = ~(first + i);
    const task = taskAt(side * MOST_TASKS + i);
    let at = pairOf(arrayAt(EdgeSlot.Pairs), intAt(task, Task.FirstPair));
    for (const end = pairOf(at, intAt(task, Task.PairCount)); at < end; at += 8) {
      const a = load<u32>(at);
      const b = load<u32>(at, 4);
      const countA = intAt(counts, a);
      const countB = intAt(counts, b);
      // Unsigned, a count and a later turn are both below this turn. A turn is not counted down.
      const falls = u32(countA < turn) & u32(countB < turn);
      setInt(counts, a, countA - (falls & (~countA >> 31)));
      setInt(counts, b, countB - (falls & (~countB >> 31)));
      if (falls & u32(countA == justAbove)) setInt(queue, queued++, a);
      if (falls & u32(countB == justAbove)) setInt(queue, queued++, b);
    }
  }
  set(EdgeSlot.QueueLength, queued);
}
