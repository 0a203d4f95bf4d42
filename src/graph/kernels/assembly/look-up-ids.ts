// Replaces the codes of known ids by their vertices. It changes no table, so threads share it. The
// others keep their codes and get a bit in `Missing`, as may an id whose hash another one shares.
import { IDS_PER_CHUNK, Slot, TextEntry } from '../layout';
import { arrayAt, get, intAt, setInt, wordOf, workspace } from './board';
import { findInteger, lengthOf, textOf } from './ids';
import { homeOf, isEmpty, seek, valueIn } from './int-table';
import { AFTER_NOTES, BLOCK, ITEMS_AHEAD, firstNote, loadItems, loadNoted } from './prefetch';
import { note, noteWords } from './prefetch';
import { entryAt, entryWords, hashOfText, isEntryOf } from './text-ids';

// The workspace: the places in the run of ids that need a table, then a word for each of them.
const WAITING: usize = AFTER_NOTES;
const WAITING_BYTES: usize = 4 * 2 * BLOCK;
const HASH: usize = WAITING_BYTES + 4 * 32;

export function lookUpIds(chunk: u32): void {
  const codes = arrayAt(Slot.Run);
  const bound = get(Slot.DirectBound);
  const to = min<u32>(get(Slot.RunLength), (chunk + 1) * IDS_PER_CHUNK);
  let waitingEnd = workspace + WAITING;
  for (let first = chunk * IDS_PER_CHUNK; first < to; first += 32) {
    if (first % ITEMS_AHEAD == 0)
      loadItems(arrayAt(Slot.Direct), 2, bound, wordOf(codes, first), to - first);
    let missing = lookUpDirect(wordOf(codes, first), min<u32>(32, to - first));
    setInt(arrayAt(Slot.Missing), first >> 5, missing);
    for (; missing != 0; missing &= missing - 1) {
      store<u32>(waitingEnd, first + ctz(missing));
      waitingEnd += usize(intAt(codes, first + ctz(missing)) >= bound) << 2;
    }
    if (waitingEnd < workspace + WAITING + WAITING_BYTES) continue;
    lookUpInTables(codes, waitingEnd);
    waitingEnd = workspace + WAITING;
  }
  lookUpInTables(codes, waitingEnd);
}

/** Returns a bit for each of 1 to 32 codes that the plain array does not know. */
function lookUpDirect(codes: usize, count: u32): u32 {
  const direct = arrayAt(Slot.Direct);
  // The array ends in a zero, which stands for every code that it does not cover.
  const bound = i32x4.splat(get(Slot.DirectBound));
  let missing: u32 = 0;
  for (let i: u32 = 0; i < count; i += 4) {
    const four = v128.load(wordOf(codes, i));
    const places = i32x4.min_u(four, bound);
    let found = v128.load32_zero(wordOf(direct, i32x4.extract_lane(places, 0)));
    found = v128.load32_lane(wordOf(direct, i32x4.extract_lane(places, 1)), found, 1);
    found = v128.load32_lane(wordOf(direct, i32x4.extract_lane(places, 2)), found, 2);
    found = v128.load32_lane(wordOf(direct, i32x4.extract_lane(places, 3)), found, 3);
    const vertices = i32x4.sub(found, i32x4.splat(1));
    const isPastEnd = i32x4.gt_s(i32x4(1, 2, 3, 4), i32x4.splat(count - i));
    const stays = v128.or(i32x4.shr_s(vertices, 31), isPastEnd);
    v128.store(wordOf(codes, i), v128.bitselect(four, vertices, stays));
    missing |= i32x4.bitmask(v128.andnot(vertices, isPastEnd)) << i;
  }
  return missing;
}

function lookUpInTables(codes: usize, end: usize): void {
  const first = workspace + WAITING;
  let notes = firstNote();
  for (let at = first; at < end; at += 4) {
    const code: i32 = intAt(codes, load<u32>(at));
    const key = code < 0 ? hashOfText(textOf(code), lengthOf(code)) : code;
    store<u32>(at, key, HASH);
    notes = note(notes, homeOf(code < 0 ? Slot.TextTable : Slot.SparseTable, key));
  }
  loadNoted(notes);

  // A text's hash gives way to its entry, or to 0.
  notes = firstNote();
  for (let at = first; at < end; at += 4) {
    const code: i32 = intAt(codes, load<u32>(at));
    if (code >= 0) continue;
    const hash = load<u32>(at, HASH);
    const cell = seek(Slot.TextTable, hash, homeOf(Slot.TextTable, hash));
    const entry = isEmpty(cell) ? 0 : valueIn(cell);
    store<u32>(at, entry, HASH);
    notes = noteWords(notes, entryAt(entry), entryWords(max<u32>(16, lengthOf(code))));
  }
  loadNoted(notes);

  const missing = arrayAt(Slot.Missing);
  for (let at = first; at < end; at += 4) {
    const i = load<u32>(at);
    const code: i32 = intAt(codes, i);
    const vertex = code >= 0 ? findInteger(code) : vertexIfEntryOf(load<u32>(at, HASH), code);
    if (vertex < 0) continue;
    setInt(codes, i, vertex);
    setInt(missing, i >> 5, intAt(missing, i >> 5) & ~(1 << i));
  }
}

function vertexIfEntryOf(entry: u32, code: i32): i32 {
  const isIt = entry != 0 && isEntryOf(entryAt(entry), textOf(code), lengthOf(code));
  return isIt ? intAt(entryAt(entry), TextEntry.Vertex) : -1;
}
