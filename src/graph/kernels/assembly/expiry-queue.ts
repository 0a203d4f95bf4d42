// A window's entries by time, earliest first. Most come in order and wait in a plain line. The rest
// are in a heap with four children a node. An item of either is a time and an entry.
import { EXPIRY_WORDS, ShardSlot } from '../layout';
import { add, arrayAt, get } from './board';
import { shard } from './shard';

function itemOf(array: u32, index: u32): usize {
  return arrayAt(array) + usize(index) * (4 * EXPIRY_WORDS);
}

function put(item: usize, time: f64, entry: u32): void {
  store<f64>(item, time);
  store<u32>(item, entry, 8);
}

function timeIn(item: usize): f64 {
  return load<f64>(item);
}

function entryIn(item: usize): u32 {
  return load<u32>(item, 8);
}

export function heapSize(): u32 {
  return get(shard + ShardSlot.HeapSize);
}

export function lineLength(): u32 {
  return get(shard + ShardSlot.QueueTail) - get(shard + ShardSlot.QueueHead);
}

/** The entry that is so many places from the front of the line. */
export function upcoming(place: u32): u32 {
  return entryIn(itemOf(shard + ShardSlot.Queue, get(shard + ShardSlot.QueueHead) + place));
}

export function firstInLine(): f64 {
  return lineLength() > 0
    ? timeIn(itemOf(shard + ShardSlot.Queue, get(shard + ShardSlot.QueueHead)))
    : Infinity;
}

export function firstInHeap(): f64 {
  return heapSize() > 0 ? timeIn(arrayAt(shard + ShardSlot.Heap)) : Infinity;
}

export function push(time: f64, entry: u32): void {
  if (
    lineLength() > 0 &&
    time < timeIn(itemOf(shard + ShardSlot.Queue, get(shard + ShardSlot.QueueTail) - 1))
  ) {
    pushOnHeap(time, entry);
  } else {
    put(itemOf(shard + ShardSlot.Queue, add(shard + ShardSlot.QueueTail, 1)), time, entry);
  }
}

export function popLine(): u32 {
  return entryIn(itemOf(shard + ShardSlot.Queue, add(shard + ShardSlot.QueueHead, 1)));
}

function pushOnHeap(time: f64, entry: u32): void {
  let index = add(shard + ShardSlot.HeapSize, 1);
  for (; index > 0; index = (index - 1) >> 2) {
    const parent = itemOf(shard + ShardSlot.Heap, (index - 1) >> 2);
    if (timeIn(parent) <= time) break;
    put(itemOf(shard + ShardSlot.Heap, index), timeIn(parent), entryIn(parent));
  }
  put(itemOf(shard + ShardSlot.Heap, index), time, entry);
}

export function popHeap(): u32 {
  const popped = entryIn(arrayAt(shard + ShardSlot.Heap));
  const size = add(shard + ShardSlot.HeapSize, -1) - 1;
  const last = itemOf(shard + ShardSlot.Heap, size);
  let index: u32 = 0;
  for (let first: u32 = 1; first < size; first = 4 * index + 1) {
    let least = first;
    for (let child = first + 1; child < min(first + 4, size); child++) {
      const isLess =
        timeIn(itemOf(shard + ShardSlot.Heap, child)) <
        timeIn(itemOf(shard + ShardSlot.Heap, least));
      least += (child - least) & -u32(isLess);
    }
    const item = itemOf(shard + ShardSlot.Heap, least);
    if (timeIn(item) >= timeIn(last)) break;
    put(itemOf(shard + ShardSlot.Heap, index), timeIn(item), entryIn(item));
    index = least;
  }
  put(itemOf(shard + ShardSlot.Heap, index), timeIn(last), entryIn(last));
  return popped;
}
