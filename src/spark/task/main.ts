// The program that Spark runs for each task. It is bundled into one file and shipped with the job.
//
// A frame is a 32-bit partition, a 32-bit length and the payload. The first frame in is the step,
// as JSON. Both directions close with an END frame, so neither side can take a cut-off stream for a
// whole one. The steps that read input are piped by the JVM, which moves only lines: they get the
// step in the environment, and write each frame as the partition, a space and base 64.
import { existsSync, readFileSync, readSync, writeSync } from 'node:fs';
import { messageOf } from '../../errors.js';
import type { StepFigures } from '../cluster.js';
import type { Step } from './steps.js';
import type { Task } from './messages.js';
import { runStep } from './steps.js';

const END = -1;
const FAILED = -2;
const HEADER_BYTES = 8;
const TEXT_BLOCK_BYTES = 1 << 20;
const LEAST_NODE_VERSION = 20;

/** Fills the buffer from standard input, and returns less only at the end. */
function readUpTo(length: number): Buffer {
  const bytes = Buffer.allocUnsafe(length);
  let filled = 0;
  for (let got = 1; got > 0 && filled < length; filled += got) {
    got = readSync(0, bytes, filled, length - filled, null);
  }
  return bytes.subarray(0, filled);
}

function readExactly(length: number): Buffer {
  const bytes = readUpTo(length);
  if (bytes.length < length) throw new Error('its input stopped before the end');
  return bytes;
}

function* readFrames(): Generator<Buffer> {
  for (let header; (header = readExactly(HEADER_BYTES)).readInt32LE(0) !== END;) {
    yield readExactly(header.readUInt32LE(4));
  }
}

function* readBlocks(): Generator<Buffer> {
  for (let block; (block = readUpTo(TEXT_BLOCK_BYTES)).length > 0;) yield block;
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

function writeLine(partition: number, payload: Uint8Array): void {
  writeAll(Buffer.from(`${partition} ${Buffer.from(payload).toString('base64')}\n`, 'latin1'));
}

/** On Linux, `maxRSS` starts from that of the process that started us, which may be the JVM. */
function peakMemory(): number {
  const status = existsSync('/proc/self/status') ? readFileSync('/proc/self/status', 'latin1') : '';
  return 1024 * Number(/VmHWM:\s*(\d+)/.exec(status)?.[1] ?? process.resourceUsage().maxRSS);
}

const pipedStep = process.env.EDGESTREAM_STEP;
const write = pipedStep ? writeLine : writeFrame;

function main(): void {
  if (parseInt(process.versions.node) < LEAST_NODE_VERSION) {
    throw new Error(
      `Node ${process.version} is too old. Install Node 20 or later on every executor`,
    );
  }
  const inbox = pipedStep ? readBlocks() : readFrames();
  const step: Step & { partition?: number } = JSON.parse(pipedStep ?? String(inbox.next().value));
  const figures: StepFigures = { tasks: 1, sentBytes: 0, mostEdges: 0, mostMemoryBytes: 0 };
  const task: Task = {
    partition: step.partition ?? 0,
    file: process.env.mapreduce_map_input_file,
    inbox,
    send(partition, bytes) {
      figures.sentBytes += bytes.length;
      write(partition, bytes);
    },
    holding(edges) {
      figures.mostEdges = Math.max(figures.mostEdges, edges);
    },
  };
  runStep(step, task);
  figures.mostMemoryBytes = peakMemory();
  write(END, Buffer.from(JSON.stringify({ [step.name]: figures })));
}

try {
  main();
} catch (error) {
  process.exitCode = 1;
  write(FAILED, Buffer.from(messageOf(error)));
}
