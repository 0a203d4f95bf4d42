// The program that Spark runs for each task. It is bundled into one file and shipped with the job.
//
// A frame is a 32-bit partition, a 32-bit length and the payload. The first frame in is the step,
// as JSON. Both directions close with an END frame, so neither side can take a cut-off stream for a
// whole one.
import { existsSync, readFileSync, readSync, writeSync } from 'node:fs';
import { messageOf } from '../../errors.js';
import type { StepFigures } from '../cluster.js';
import type { Step } from './steps.js';
import type { Task } from './messages.js';
import { runStep } from './steps.js';

const END = -1;
const FAILED = -2;
const HEADER_BYTES = 8;
const LEAST_NODE_VERSION = 20;

function readExactly(length: number): Buffer {
  const bytes = Buffer.allocUnsafe(length);
  for (let filled = 0, got; filled < length; filled += got) {
    got = readSync(0, bytes, filled, length - filled, null);
    if (got === 0) throw new Error('its input stopped before the end');
  }
  return bytes;
}

function* readFrames(): Generator<Buffer> {
  for (let header; (header = readExactly(HEADER_BYTES)).readInt32LE(0) !== END;) {
    yield readExactly(header.readUInt32LE(4));
  }
}

function writeAll(bytes: Uint8Array): void {
  for (let done = 0; done < bytes.length;) done += writeSync(1, bytes, done);
}

function writeFrame(partition: number, payload: Uint8Array): void {
  const header = Buffer.allocUnsafe(HEADER_BYTES);
  header.writeInt32LE(partition, 0);
  header.writeUInt32LE(payload.length, 4);
  writeAll(Buffer.concat([header, payload]));
}

/** On Linux, `maxRSS` starts from that of the process that started us, which may be the JVM. */
function peakMemory(): number {
  const status = existsSync('/proc/self/status') ? readFileSync('/proc/self/status', 'latin1') : '';
  return 1024 * Number(/VmHWM:\s*(\d+)/.exec(status)?.[1] ?? process.resourceUsage().maxRSS);
}

async function main(): Promise<void> {
  if (parseInt(process.versions.node) < LEAST_NODE_VERSION) {
    throw new Error(
      `Node ${process.version} is too old. Install Node 20 or later on every executor`,
    );
  }
  const inbox = readFrames();
  const step: Step & { partition: number } = JSON.parse(String(inbox.next().value));
  const figures: StepFigures = { tasks: 1, sentBytes: 0, mostEdges: 0, mostMemoryBytes: 0 };
  const task: Task = {
    partition: step.partition,
    inbox,
    send(partition, bytes) {
      figures.sentBytes += bytes.length;
      writeFrame(partition, bytes);
    },
    holding(edges) {
      figures.mostEdges = Math.max(figures.mostEdges, edges);
    },
  };
  await runStep(step, task);
  figures.mostMemoryBytes = peakMemory();
  writeFrame(END, Buffer.from(JSON.stringify({ [step.name]: figures })));
}

main().catch((error: unknown) => {
  process.exitCode = 1;
  writeFrame(FAILED, Buffer.from(messageOf(error)));
});
