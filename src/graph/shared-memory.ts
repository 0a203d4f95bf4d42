import { LimitError } from '../errors.js';

export type NumberArray = Uint8Array | Int32Array | Uint32Array | Float64Array;

export interface ArrayKind<T extends NumberArray> {
  new (buffer: SharedArrayBuffer): T;
  readonly BYTES_PER_ELEMENT: number;
}

/** A zeroed array that threads can share. Pages that are never touched cost no memory. */
export function shared<T extends NumberArray>(kind: ArrayKind<T>, length: number): T {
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
