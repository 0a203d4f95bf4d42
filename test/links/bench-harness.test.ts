import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { median, race, sameAnswer } from '../../bench/harness/race.mjs';
import { judgeRatio } from '../../bench/harness/targets.mjs';
import { scratch } from '../support/program.js';

const shell = (name, script, options = {}) => ({
  name,
  command: ['sh', '-c', script],
  answer: ({ rows }) => rows[0],
  ...options,
});
const raceOf = (contenders, options = {}) =>
  race(contenders, { runs: 3, scratch: scratch(), log() {}, ...options });

describe('a race', () => {
  it('alternates, and runs a peer that passes its limit only once', async () => {
    const log = join(scratch(), 'log');
    const [a, b, slow, absent] = await raceOf([
      shell('a', `echo a >> '${log}'; echo 1`),
      shell('b', `echo b >> '${log}'; echo 1`),
      shell('slow', 'sleep 100', { limit: 0.05 }),
      { name: 'absent', absent: 'no binary' },
    ]);
    expect(readFileSync(log, 'utf8').replaceAll('\n', '')).toBe('ababab');
    expect(a.seconds).toBe(median(a.samples.map(({ seconds }) => seconds)));
    expect(b.checkedAgainst).toBe('a');
    expect(slow).toMatchObject({ over: 0.05, samples: [] });
    expect(absent.seconds).toBeUndefined();
  });

  it('fails on a different answer, a missing one or a crash', async () => {
    await expect(raceOf([shell('a', 'echo 1'), shell('b', 'echo 2')])).rejects.toThrow('differ');
    await expect(raceOf([shell('a', 'echo 1')], { expected: 2 })).rejects.toThrow('differ');
    await expect(raceOf([shell('a', 'true')])).rejects.toThrow('no answer');
    await expect(raceOf([shell('a', 'echo 1; exit 3')])).rejects.toThrow('ended with 3');
  });

  it('forgives rounding in fractions, and nothing else', () => {
    expect(sameAnswer([{ score: 0.1 + 0.2 }], [{ score: 0.3 }])).toBe(true);
    expect(sameAnswer(1e12, 1e12 + 1)).toBe(false);
    expect(sameAnswer([1], [1, 2])).toBe(false);
  });

  it('takes medians', () => {
    expect([median([10, 1, 2]), median([4, 1, 2, 30])]).toEqual([2, 3]);
  });
});

describe('a target', () => {
  const verdict = (...rivals) => judgeRatio('', { seconds: 2 }, rivals, { atMost: 0.5 }).verdict;

  it('is held against the fastest rival', () => {
    expect(verdict({ seconds: 9 }, { seconds: 4 })).toBe('met');
    expect(verdict({ seconds: 9 }, { seconds: 3 })).toBe('missed');
  });

  it('says what could not be measured', () => {
    expect(verdict({ name: 'A', absent: 'no' })).toBe('not measured (without A)');
    expect(verdict({ name: 'A', absent: 'no' }, { seconds: 9 })).toBe('met (without A)');
    expect([verdict({ over: 10 }), verdict({ over: 3 })]).toEqual(['met', 'undecided']);
  });
});
