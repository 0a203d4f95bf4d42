// xz-decompress wraps XZ Embedded, which verifies the checksums. The package's own stream lets only
// one be open in a process, so that xz inside xz would hang, and it knows nothing of pauses. So its
// WebAssembly is driven from here, and its version is pinned.
import { createRequire } from 'node:module';
import { wasmWouldCrowdOut } from '../../graph/memory/address-space.js';
import { Refusal, brokenArchive } from '../faults.js';
import type { ByteStream } from './byte-stream.js';

interface Decoder {
  readonly memory: { readonly buffer: ArrayBuffer };
  create_context(): number;
  supply_input(context: number, length: number): void;
  get_next_output(context: number): number;
}

interface Loader {
  _getModuleInstance(): Promise<void>;
  _moduleInstance?: { exports: Decoder };
}

/** The 32-bit words at the start of a context. */
const WORD = { capacity: 0, input: 1, inputAt: 2, output: 4, outputAt: 5 };

const STREAM_END = 1;
const UNSUPPORTED = new Map([
  [4, 'a dictionary over 64 MiB'],
  [6, 'SHA-256 or a filter other than LZMA2'],
]);

/** Each has a memory of its own, which goes with it. */
async function newDecoder(): Promise<Decoder> {
  const loader: Loader = createRequire(import.meta.url)('xz-decompress').XzReadableStream;
  try {
    if (wasmWouldCrowdOut()) throw new RangeError('too little would be left');
    await loader._getModuleInstance();
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new Refusal(
      'there is no address space to unpack xz (`ulimit -v`); pipe the file through xz -dc',
    );
  }
  return loader._moduleInstance!.exports;
}

function faultOf(code: number): Refusal {
  const feature = UNSUPPORTED.get(code);
  if (!feature) return brokenArchive('xz', false);
  return new Refusal(`the xz data uses ${feature}; pipe the file through xz -dc`);
}

export async function* unxz(packed: ByteStream): ByteStream {
  const decoder = await newDecoder();
  const context = decoder.create_context();
  // Views are made anew each time, since decoding may grow the memory.
  const words = (): Uint32Array => new Uint32Array(decoder.memory.buffer, context, 6);
  const memory = (): Buffer => Buffer.from(decoder.memory.buffer);
  const capacity = words()[WORD.capacity];

  function* decode(bytes: Buffer): Generator<Buffer> {
    decoder.supply_input(context, bytes.copy(memory(), words()[WORD.input]));
    for (let isDone = false; !isDone;) {
      const code = decoder.get_next_output(context);
      if (code > STREAM_END) throw faultOf(code);
      const { [WORD.inputAt]: taken, [WORD.output]: start, [WORD.outputAt]: made } = words();
      words()[WORD.outputAt] = 0;
      isDone = taken === bytes.length && made < capacity;
      if (made > 0) yield memory().subarray(start, start + made);
    }
  }

  for await (const bytes of packed) {
    if (bytes.length === 0) yield bytes;
    for (let at = 0; at < bytes.length; at += capacity)
      yield* decode(bytes.subarray(at, at + capacity));
  }
  // Another stream may always follow, until an empty input says that none does.
  decoder.supply_input(context, 0);
  if (decoder.get_next_output(context) !== STREAM_END) throw brokenArchive('xz', true);
}
