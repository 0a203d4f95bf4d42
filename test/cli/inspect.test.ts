import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { inspectInput } from '../../src/input/inspect.js';
import { PROGRAM, run, scratch } from '../support/program.js';

const TABLES = resolve('test/fixtures/tables');

test('inspect shows the reading, and writes nothing', async () => {
  const cwd = scratch();
  const { rows, code } = await run(['inspect', `${TABLES}/transactions.csv`], { cwd });
  expect([code, readdirSync(cwd)]).toEqual([0, []]);
  expect(rows).toMatchObject([
    {
      format: 'edges',
      flags:
        '--input-format edges --delimiter , --header --source-column payer_id --target-column payee_id',
      doubts: [],
      columns: [
        { column: 1, name: 'transaction_id', role: null, values: ['1000', '1001', '1002'] },
        { name: 'payer_id', role: 'source' },
        { name: 'payee_id', role: 'target' },
        { name: 'amount', values: ['9.5'] },
      ],
    },
  ]);
  expect(rows[0].edges.slice(0, 2)).toEqual([
    { u: '1', v: '2' },
    { u: '1', v: '3' },
  ]);
});

test.each([
  'time-first.txt',
  'header-ego.csv',
  'count-line.txt',
  'edges.xlsx',
  'zeek-conn.log',
  'knn.adjlist',
  'awkward',
])('the flags for %s go through a shell, and leave no doubt', async (name) => {
  const cwd = scratch({ awkward: "it's $(touch x);7;w\n1;2;3\n3;4;4\n" });
  const file = name === 'awkward' ? `${cwd}/awkward` : `${TABLES}/${name}`;
  const options = name === 'awkward' ? { header: true, sourceColumn: 1, targetColumn: 2 } : {};
  const { flags, edges } = await inspectInput(file, options);
  const command = `"$0" "$1" inspect "$2" --quiet ${flags}`;
  const pinned = execFileSync('sh', ['-c', command, process.execPath, PROGRAM, file], { cwd });
  expect(JSON.parse(pinned)).toMatchObject({ edges, doubts: [] });
  expect(readdirSync(cwd)).toEqual(['awkward']);
});

test('doubts and an early bad line are shown, and a refusal shows the columns', async () => {
  expect((await inspectInput(`${TABLES}/pandas-0-1-header.csv`)).doubts).toEqual([
    expect.stringContaining('--header'),
  ]);
  const cwd = scratch({ bad: '1 2\n3\n4 5\n' });
  expect((await inspectInput(`${cwd}/bad`)).doubts).toEqual([expect.stringContaining('line 2')]);
  await expect(inspectInput(`${TABLES}/user-item.csv`)).rejects.toThrow(
    '1 "userId" (1, 2), 2 "movieId"',
  );
});

test('--out x.csv says that it gets JSON Lines, unless a format is given', async () => {
  const cwd = scratch({ edges: '1 2\n' });
  const said = async (...flags) =>
    (await run(['status', 'edges', '--out', 'x.csv', ...flags], { cwd })).stderr;
  expect(await said()).toContain(
    'x.csv gets JSON Lines, whatever its name; for CSV give --format csv',
  );
  expect(await said('--format', 'csv')).not.toContain('JSON Lines');
});
