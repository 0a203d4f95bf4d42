// What `ulimit -v` leaves. A failed array is an error that can be told, but V8 aborts the process
// when it cannot place a thread or grow its heap, so some room is always kept free for it.
import { createRequire } from 'node:module';
import { LimitError } from '../../errors.js';

// The launcher loads this file, and importing would cost it all that `fs` loads on demand.
const { readFileSync } = createRequire(process.execPath)('node:fs') as typeof import('node:fs');

const MIB = 2 ** 20;

/** For the JavaScript heaps, and the buffers that claim nothing. */
const HEADROOM_BYTES = 128 * MIB;

/** glibc reserves this for each thread that allocates, whenever that first happens. */
const POOL_BYTES = 64 * MIB;
const POOL_MAPPING = /^[0-9a-f]+[048c]000000-\S+ rw-p 0+ 00:00 0 *$/gm;
/** Node's own threads: V8's helpers and those for files and zlib. */
const NODE_POOLS = 9;

/** What each 32-bit WebAssembly memory reserves, however small it is. */
const WASM_BYTES = 10 * 2 ** 30;

let limit: number | undefined;

function systemText(name: string): string {
  try {
    return readFileSync(`/proc/self/${name}`, 'latin1');
  } catch {
    return '';
  }
}

const addressLimit = (): number =>
  (limit ??= Number(/^Max address space +(\d+)/m.exec(systemText('limits'))?.[1] ?? Infinity));

export const isAddressSpaceLimited = (): boolean => addressLimit() < Infinity;

const unmappedBytes = (): number =>
  addressLimit() - 1024 * Number(/^VmSize:\s+(\d+)/m.exec(systemText('status'))?.[1] ?? 0);

function comingPoolBytes(): number {
  const most = Number(process.env.MALLOC_ARENA_MAX) - 1;
  const made = systemText('maps').match(POOL_MAPPING)?.length ?? 0;
  return POOL_BYTES * Math.max(0, (most >= 0 ? Math.min(most, NODE_POOLS) : NODE_POOLS) - made);
}

/** How many bytes may still be reserved. */
export function addressRoom(): number {
  if (!isAddressSpaceLimited()) return Infinity;
  return unmappedBytes() - comingPoolBytes() - HEADROOM_BYTES;
}

/** Whether such a memory would fit, but leave V8 too little. One that does not fit throws. */
export const wasmWouldCrowdOut = (): boolean =>
  addressRoom() < WASM_BYTES && unmappedBytes() >= WASM_BYTES;

export function outOfAddresses(what = 'memory'): LimitError {
  return new LimitError(
    `out of ${what}: the limit of ${Math.round(addressLimit() / MIB)} MiB on address space ` +
      '(`ulimit -v`) is too low. Raise it, or set MALLOC_ARENA_MAX=1, which frees about 600 MiB',
  );
}
