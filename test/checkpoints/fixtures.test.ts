// Checkpoints as released versions wrote them, beside their inputs. Never regenerate one: a new
// format gets a new folder.
import { appendFileSync, cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { verifyCheckpoint } from '../../checkpoints/verify.js';
import { loadGraph } from '../../src/index.js';
import { expectGraph, naiveGraphOf } from '../support/feeds.js';
import { run, scratch } from '../support/program.js';

function recordsIn(path) {
  const lines = readFileSync(path, 'utf8').split('\n');
  return lines
    .filter((line) => line && !/^(#|source,)/.test(line))
    .map((line) => line.split(/[ ,]/))
    .map(([u, v, time, op]) => ({ u, v, time: Date.parse(time), remove: op === 'remove' }));
}

const FOLLOWS = { inputs: ['follows.csv'], more: 'ash,yew,2025-02-20T00:00:00Z,add\n' };

describe.each(['format-1'])('%s', (format) => {
  it.each([
    { name: 'plain.db', inputs: ['friends.txt', 'numbers.txt'], more: '4\n34 7\n', flags: [] },
    { name: 'removals.db', ...FOLLOWS, flags: ['--op-column', 'action'] },
    {
      name: 'window.db',
      ...FOLLOWS,
      flags: ['--op-column', 'action', '--window', '30d'],
      window: { milliseconds: 30 * 86_400_000 },
    },
  ])('$name opens whole, and resumes', async ({ name, inputs, more, flags, window }) => {
    const cwd = scratch();
    cpSync(join('test/fixtures', format), cwd, { recursive: true });
    const path = join(cwd, name);
    function expectWhole() {
      const records = inputs.flatMap((input) => recordsIn(join(cwd, input)));
      expect(verifyCheckpoint(path).records).toBe(records.length);
      expectGraph(loadGraph(path), naiveGraphOf(records, window));
    }
    expectWhole();
    appendFileSync(join(cwd, inputs.at(-1)), more);
    expect((await run(['ingest', ...inputs, '--db', name, ...flags], { cwd })).code).toBe(0);
    expectWhole();
  });
});
