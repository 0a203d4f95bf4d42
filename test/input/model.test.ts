// Whatever is done to the files, and wherever the follower stops or is killed, the records that
// are counted are those that were written, in order. MODEL_SEEDS=100-400 runs other seeds.
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { test } from 'vitest';
import { plainRecords } from '../../src/input/chunk-builder.js';
import { readRecords } from '../../src/input/index.js';
import { positionAfter } from '../../src/input/placed-chunks.js';
import { SETTLING_MS } from '../../src/input/sources/candidate.js';
import { randomIntegers } from '../support/feeds.js';
import { PartFolder, RotatedLog } from '../support/worlds.js';
import { Outcome, stored } from './support.js';

const STEPS = 25;
const SEEDS_AT_ONCE = 16;
const [first, last] = (process.env.MODEL_SEEDS ?? '1-16').split('-').map(Number);

/** Longer than a tick of the file system's clock. */
const TICK_MS = 12;

const edgesOf = (chunk) => plainRecords(chunk).map(({ source, target }) => `${source}-${target}`);

/** A follower with its checkpoint. */
class Reader {
  counted: string[] = [];
  run: Outcome & { stop(): Promise<unknown> };
  private position;

  constructor(private readonly world) {}

  get total() {
    return this.run.chunks.reduce((sum, { count }) => sum + count, this.counted.length);
  }

  start(follow = true) {
    const { world } = this;
    const controller = new AbortController();
    const run = new Outcome();
    const onNotice = (text) => world.story.push(`  "${text}"`);
    const options = { follow, from: this.position, signal: controller.signal, onNotice };
    world.story.push(follow ? 'START' : 'RUN ONCE');
    const ended = run.take(readRecords(world.inputs, options));
    this.run = Object.assign(run, { stop: () => (follow && controller.abort(), ended) });
  }

  /** A kill leaves the checkpoint at any earlier record of the run. */
  async stop(isKilled) {
    const { run, world } = this;
    await run.stop();
    this.run = undefined;
    if (run.error) throw run.error;
    const kept = isKilled ? world.below(run.chunks.length + 1) : run.chunks.length;
    for (const [index, chunk] of run.chunks.slice(0, kept).entries()) {
      const isCut = isKilled && index === kept - 1;
      const count = isCut ? world.below(chunk.count + 1) : chunk.count;
      if (chunk.provisional) continue;
      this.counted.push(...edgesOf(chunk).slice(0, count));
      this.position = stored(positionAfter(chunk, count));
    }
    world.saved = this.counted.length;
    world.story.push(`${isKilled ? 'KILL' : 'STOP'} at ${world.saved} of ${world.written.length}`);
  }

  async catchUp() {
    if (!this.run) this.start();
    const isThere = () => this.total >= this.world.written.length && this.run.chunks.at(-1)?.paused;
    for (let looks = 0; looks < 1500 && !isThere() && !this.run.error; looks++) await sleep(10);
  }
}

async function play(world) {
  const { below } = world;
  const reader = new Reader(world);
  for (const steps = world.start(); !steps.next().done;) await sleep(TICK_MS);
  await reader.catchUp();
  await reader.stop(false);
  try {
    for (let step = 0; step < STEPS; step++) {
      for (const moment of world.step()) {
        if (moment === 'tick' || below(2)) await sleep(world.pick([TICK_MS, TICK_MS, 40, 130]));
        if (!reader.run && below(4) === 0) reader.start();
        else if (reader.run && below(8) === 0) await reader.stop(below(3) > 0);
      }
      await sleep(below(2) * TICK_MS);
      if (reader.run || below(5) > 0) continue;
      if (below(2) || !world.canBeReadWithoutFollowing) world.move();
      else {
        reader.start(false);
        await reader.stop(false);
      }
    }
    await reader.catchUp();
    // What was left alone as a copy in the making must not be taken for new afterwards.
    await sleep(SETTLING_MS + 600);
  } finally {
    if (reader.run) await reader.stop(false);
  }
  const { written } = world;
  const at = written
    .concat('the end')
    .findIndex((edge, i) => edge !== (reader.counted[i] ?? 'the end'));
  if (at >= 0) throw new Error(`record ${at} is ${reader.counted[at]}, not ${written[at]}`);
  // In the middle of a rotation, a number is indeed missing.
  if (/gap(?!: a number)|skipped/.test(world.story.join('\n'))) throw new Error('a false alarm');
}

async function playSeed(seed) {
  const root = mkdtempSync(join(tmpdir(), 'edgestream-'));
  const folder = join(root, 'first', 'feed');
  mkdirSync(folder, { recursive: true });
  const below = randomIntegers(Math.imul(seed, 0x9e3779b1));
  const world = new (seed % 4 === 0 ? PartFolder : RotatedLog)(folder, below);
  try {
    await play(world);
    return [];
  } catch (error) {
    return [`seed ${seed}: ${error.stack}\n${world.story.join('\n').replaceAll(root, '')}`];
  } finally {
    rmSync(root, { recursive: true });
  }
}

const rounds = Array.from({ length: Math.ceil((last + 1 - first) / SEEDS_AT_ONCE) }, (_, round) => {
  const from = first + round * SEEDS_AT_ONCE;
  return [from, Math.min(last, from + SEEDS_AT_ONCE - 1)];
});

// The time goes into waiting, so many seeds run side by side.
test.each(rounds)('the records counted are those written, for seeds %i to %i', async (from, to) => {
  const seeds = Array.from({ length: to + 1 - from }, (_, i) => from + i);
  const failures = (await Promise.all(seeds.map(playSeed))).flat();
  if (failures.length > 0) throw new Error(failures.join('\n\n'));
});
