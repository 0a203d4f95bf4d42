// One budget for all that a graph, its snapshots and their analyses hold. It keeps no books, since
// most arrays are reserved far beyond what is used: it asks the system what the process has in
// memory, which is also what a container is killed for. Whatever is about to grow claims it first.
import { createRequire } from 'node:module';
import { totalmem } from 'node:os';
import { runInNewContext } from 'node:vm';
import { LimitError } from '../../errors.js';
import { MAX_GRAPH_BYTES } from '../limits.js';
import { addressRoom, outOfAddresses } from './address-space.js';

/** The rest is for the system, and for what grows between two claims. */
const MEMORY_SHARE = 0.9;

/** Measuring takes some microseconds, so small claims are added up to this. */
export const MEASURED_BYTES = 2 ** 20;

/** For a vertex with no edge: its id, header, class and counts. */
export const BYTES_PER_BARE_VERTEX = 33;

let usable: number | undefined;
let unmeasured = 0;

export const usableBytes = (): number =>
  (usable ??= MEMORY_SHARE * Math.min(totalmem(), process.constrainedMemory() || Infinity));

export const memoryRoom = (): number => usableBytes() - process.memoryUsage.rss();

/** V8 does not count shared memory towards a collection, so dead arrays can lie about for long. */
export function collectGarbage(): void {
  // Most runs never get here, and need not load this.
  const v8 = createRequire(process.execPath)('node:v8') as typeof import('node:v8');
  v8.setFlagsFromString('--expose-gc');
  (runInNewContext('gc') as () => void)();
}

const mebibytes = (bytes: number): string => `${Math.ceil(bytes / 2 ** 20)} MiB`;

const describeCap = (): string =>
  `the ${mebibytes(usableBytes())} that this machine or container can give`;

function shortfall(bytes: number): LimitError | undefined {
  if (bytes > addressRoom()) return outOfAddresses();
  if (bytes <= memoryRoom()) return undefined;
  return new LimitError(
    `out of memory: another ${mebibytes(bytes)} would pass ${describeCap()}. ` +
      'Use more memory, a --window, or `stream spark`',
  );
}

/** Throws a LimitError unless this many more bytes fit. */
export function claimMemory(bytes: number): void {
  if ((unmeasured += bytes) < MEASURED_BYTES) return;
  unmeasured = 0;
  if (!shortfall(bytes)) return;
  // Twice, as the second waits until what the first found has been freed.
  collectGarbage();
  collectGarbage();
  const error = shortfall(bytes);
  if (error) throw error;
}

/** Why this many vertices can never fit, if that is so. */
export function whyVerticesCannotFit(count: number): string | undefined {
  const bytes = count * BYTES_PER_BARE_VERTEX;
  if (bytes < MEASURED_BYTES) return undefined;
  if (bytes > MAX_GRAPH_BYTES) {
    return `they need ${mebibytes(bytes)}, more than a graph can have. Correct the header`;
  }
  const isOverCap = bytes > usableBytes();
  if (!isOverCap && bytes <= addressRoom()) return undefined;
  const cap = isOverCap ? describeCap() : '`ulimit -v` leaves';
  return `they need ${mebibytes(bytes)}, more than ${cap}. Correct the header, or allow more memory`;
}
