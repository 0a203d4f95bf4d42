// Reading the board, and addressing arrays.
import { ADDRESS_SHIFT, FIRST_WORKSPACE, Slot, WORKSPACE_BYTES } from '../layout';

/** Each thread has an instance of the module, and so its own globals. */
export let thread: u32 = 0;
export let workspace: usize = 0;

/** What kernels may use of the workspace, from here on. */
export const WORKSPACE_FREE: usize = 256;

export function workspaceOf(thread: u32): usize {
  return FIRST_WORKSPACE + usize(thread) * WORKSPACE_BYTES;
}

export function workspaceEnd(): usize {
  return workspace + WORKSPACE_BYTES;
}

export function becomeThread(number: u32): void {
  thread = number;
  workspace = workspaceOf(thread);
}

export function get(slot: u32): u32 {
  return load<u32>(usize(slot) << 2);
}

export function set(slot: u32, value: u32): void {
  store<u32>(usize(slot) << 2, value);
}

/** Returns what the slot held before. */
export function add(slot: u32, amount: u32): u32 {
  const before = get(slot);
  set(slot, before + amount);
  return before;
}

export function arrayAt(slot: u32): usize {
  return usize(get(slot)) << ADDRESS_SHIFT;
}

export function threadArrayAt(itsWorkspace: usize, slot: u32): usize {
  return usize(intAt(itsWorkspace, slot)) << ADDRESS_SHIFT;
}

export function wordOf(array: usize, index: u32): usize {
  return array + (usize(index) << 2);
}

export function pairOf(array: usize, index: u32): usize {
  return array + (usize(index) << 3);
}

export function intAt(array: usize, index: u32): u32 {
  return load<u32>(wordOf(array, index));
}

export function setInt(array: usize, index: u32, value: u32): void {
  store<u32>(wordOf(array, index), value);
}

export function bitOf(bitmap: usize, vertex: u32): u32 {
  return (intAt(bitmap, vertex >> 5) >> vertex) & 1;
}

/** A vertex and its complement are the same vertex: a complement only carries a flag. */
export function unflagged(value: i32): u32 {
  return value ^ (value >> 31);
}

/** Where a chunk starts when the job's chunks share `count` things evenly. */
export function chunkStart(chunk: u32, count: u32): u32 {
  return u32((u64(count) * chunk) / get(Slot.Chunks));
}
