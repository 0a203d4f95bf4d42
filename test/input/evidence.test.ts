// However a graph is laid out as a table, it is read right, refused or warned of.
import { writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { InputError } from '../../src/errors.js';
import { attempt, fileOf } from './support.js';
import { plainListOf, tableOf } from './table-shapes.js';

const first = Number(process.env.SEED ?? 0);
const runs = Number(process.env.TABLES ?? 120);

async function outcomesOf(make) {
  const file = fileOf('');
  const outcomes = {
    right: [],
    'right, with a warning': [],
    refused: [],
    warned: [],
    'silently wrong': [],
  };
  for (let seed = first; seed < first + runs; seed++) {
    const { pairs, text, shape } = make(seed);
    writeFileSync(file, text);
    const { error, edges, said } = await attempt(file);
    if (error) expect(error).toBeInstanceOf(InputError);
    const isWarned = /warning: .*--\w/.test(said);
    const isRight = edges === pairs.map((pair) => pair.join('-')).join(' ');
    const verdict = isRight
      ? isWarned
        ? 'right, with a warning'
        : 'right'
      : isWarned
        ? 'warned'
        : 'silently wrong';
    const about = [
      `seed ${seed}, ${pairs.length} rows of ${shape}`,
      ...text.split('\n', 3),
      error?.message ?? said,
    ];
    outcomes[error ? 'refused' : verdict].push(about.join('\n').replaceAll(file, ''));
  }
  if (process.env.TABLES)
    console.log(
      make.name,
      Object.entries(outcomes).map(([name, { length }]) => `${name}: ${length}`),
    );
  return outcomes;
}

test('a table of any shape is never silently wrong, and seldom needs a flag', async () => {
  const { refused, warned, 'silently wrong': wrong } = await outcomesOf(tableOf);
  expect(wrong).toEqual([]);
  expect(refused.filter((about) => !/--(source-column|header)/.test(about))).toEqual([]);
  expect(refused.length + warned.length).toBeLessThan(0.15 * runs);
});

test('a plain list never needs a flag', async () => {
  const { refused, warned, 'silently wrong': wrong } = await outcomesOf(plainListOf);
  expect([...refused, ...warned, ...wrong]).toEqual([]);
});
