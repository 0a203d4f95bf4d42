// On Node 20, postMessage keeps only the low 32 bits of a typed array's length in bytes, so an array
// of 4 GiB or more arrives silently cut short. Its buffer arrives whole, and ours of that size always
// fill their buffers.
import type { ArrayKind, NumberArray } from '../graph/memory/shared-memory.js';

const LENGTH_MODULUS = 2 ** 32;

/** Gives the arrays anywhere in a message that was just received their full length back. */
export function mendLargeArrays<Message>(message: Message): Message {
  if (typeof message !== 'object' || message === null) return message;
  if (ArrayBuffer.isView(message)) {
    const { buffer, byteLength } = message;
    const isCut =
      buffer.byteLength >= LENGTH_MODULUS && buffer.byteLength % LENGTH_MODULUS === byteLength;
    const kind = message.constructor as ArrayKind<NumberArray>;
    return isCut ? (new kind(buffer as SharedArrayBuffer) as Message) : message;
  }
  for (const key of Object.keys(message) as (keyof Message)[])
    message[key] = mendLargeArrays(message[key]);
  return message;
}
