// The lists of the neighbours ahead of each place. Those of the first places, which are read most,
// are copied into this memory once. The host brings any other list when it is needed.
import { MAX_MEMBERS } from '../layout';
import { FREE_MEMORY, Machine } from './machine';

/** Copies a place's list to STAGED, and returns its length. */
declare function stage(place: i32): i32;

export const STAGED: usize = memory.data(4 * MAX_MEMBERS, 4);

let residentPlaces: i32 = 0;
let residentEntries: usize = 0;

/** The end of the list that `Lists.open` gave last. */
export let listEnd: usize = 0;

export class Lists {
  /** The address of a place's list. It is valid until the next call. */
  @inline static open(place: i32): usize {
    if (place >= residentPlaces) {
      listEnd = STAGED + 4 * stage(place);
      return STAGED;
    }
    listEnd = residentEntries + 4 * load<i32>(FREE_MEMORY + 4 * place, 4);
    return residentEntries + 4 * load<i32>(FREE_MEMORY + 4 * place);
  }

  /** Makes room at FREE_MEMORY for `places + 1` starts, then the entries. Returns its end. */
  static reserve(places: i32, entries: i32): usize {
    residentPlaces = places;
    residentEntries = FREE_MEMORY + 4 * (places + 1);
    const end = residentEntries + 4 * entries;
    Machine.reserve(end);
    return end;
  }
}
