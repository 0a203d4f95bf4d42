import { LimitError } from '../../errors.js';
import { addressRoom } from './address-space.js';
import { MEASURED_BYTES, claimMemory } from './budget.js';

export type NumberArray = Uint8Array | Uint16Array | Int32Array | Uint32Array | Float64Array;

export interface ArrayKind<T extends NumberArray> {
  new (buffer: SharedArrayBuffer, byteOffset?: number, length?: number): T;
  readonly BYTES_PER_ELEMENT: number;
}

/** A zeroed array that threads can share, out of the budget. */
export function shared<T extends NumberArray>(kind: ArrayKind<T>, length: number): T {
  claimMemory(length * kind.BYTES_PER_ELEMENT);
  return allocate(kind, length);
}

/** Pages that are never touched cost no memory. */
function allocate<T extends NumberArray>(kind: ArrayKind<T>, length: number): T {
  const bytes = length * kind.BYTES_PER_ELEMENT;
  try {
    return new kind(new SharedArrayBuffer(bytes));
  } catch (cause) {
    throw new LimitError(
      `out of memory: could not get another ${Math.ceil(bytes / 2 ** 20)} MiB. ` +
        'Use a machine with more memory, a --window, or `stream spark`',
      { cause },
    );
  }
}

/** Past this length an array jumps to a large reservation, so that big copies are rare. */
const SMALL_LENGTH = 2 ** 18;
const RESERVED_LENGTH = 2 ** 25;

/** Under `ulimit -v`, an array may reserve this share of what is left, beyond twice its need. */
const RESERVED_SHARE = 1 / 64;

/** Asks for `wanted` elements, and settles for as few as `needed` where address space is short. */
export function reserve<T extends NumberArray>(
  kind: ArrayKind<T>,
  needed: number,
  wanted: number,
): T {
  const { BYTES_PER_ELEMENT: width } = kind;
  claimMemory(needed * width);
  const room = wanted * width < MEASURED_BYTES ? Infinity : addressRoom() / width;
  const most = Math.floor(Math.min(wanted, room, 2 * needed + RESERVED_SHARE * room));
  for (let length = most; length > needed; length = Math.floor(length / 2)) {
    try {
      return allocate(kind, length);
    } catch {
      continue;
    }
  }
  return allocate(kind, needed);
}

/** Up to 2^30 elements of 32 bits can still be viewed as bytes, so growth pauses there. */
const maxLength = (needed: number): number => (needed <= 2 ** 30 ? 2 ** 30 : 2 ** 31);

/** The array itself if it has `needed` elements, or else a longer copy. */
export function grown<T extends NumberArray>(array: T, needed: number): T {
  if (needed <= array.length) return array;
  const wanted = needed <= SMALL_LENGTH ? needed * 4 : Math.max(needed * 2, RESERVED_LENGTH);
  const longer = reserve(
    array.constructor as ArrayKind<T>,
    needed,
    Math.min(wanted, maxLength(needed)),
  );
  longer.set(array);
  return longer;
}
