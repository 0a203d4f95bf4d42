// Events as pandas, pyarrow and DuckDB read them, and the page that shows how.
import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { readerShell } from '../cli/reader-shell.js';
import { run, scratch, until } from '../support/program.js';
import { runPython } from './readers.js';

/** One that follows its input is stopped once it has printed as much as is wanted. */
async function runShell(shell, code, wanted) {
  const running = shell.start(code);
  if (code.includes('--follow')) {
    await until(() => running.isOver || running.output.length >= wanted.length);
    running.child.kill('SIGINT');
  }
  expect(await running.exitCode).toBe(0);
  return running.output;
}

it('the commands of docs/features.md print what it says', async () => {
  const page = readFileSync('docs/features.md', 'utf8');
  const steps = [...page.matchAll(/```(sh|python)\n(.*?)```(?:\s+```text\n(.*?)```)?/gs)];
  expect(steps).toHaveLength(4);
  const shell = readerShell();
  const trimmed = (text) => text.replace(/ +$/gm, '');
  for (const [, language, code, wanted = ''] of steps) {
    const output =
      language === 'sh' ? await runShell(shell, code, wanted) : runPython(code, shell.cwd);
    expect(trimmed(output)).toBe(wanted);
  }
});

const READ_BOTH_WAYS = `
import duckdb, json, pyarrow.parquet
arrow = pyarrow.parquet.read_table("e.parquet")
duck = duckdb.sql("select * from 'e.parquet/*.parquet'")
rows = [dict(zip(duck.columns, row)) for row in duck.fetchall()]
print(json.dumps([[str(field.type) for field in arrow.schema], arrow.to_pylist(), rows]))
`;

it.each([
  ['awkward ids, over two runs', [], 36],
  ['no rows', ['--when', 'degreeU>99'], 0],
])('pyarrow and DuckDB read %s', async (_, when, count) => {
  const ids = [
    '007',
    '7',
    '=1+1',
    'a,b',
    '"q"',
    'é\u{1f600}',
    '12345678901234567890',
    'a\tb',
    'a b',
  ];
  const lines = ids
    .flatMap((source, i) => ids.slice(0, i).map((target) => ({ source, target })))
    .map((pair, i) => `${JSON.stringify({ ...pair, time: 1.7e9 + i / 16 })}\n`);
  const cwd = scratch({ a: lines.slice(0, 20).join(''), b: lines.slice(20).join('') });
  const flags = [...when, '--event-columns', 'record,u,v,time,change,jaccard,sameComponent,common'];
  for (const name of ['a', 'b']) {
    await run(['ingest', name, '--db', 'graph.db', ...flags, '--events', 'e.parquet'], { cwd });
  }
  const { rows } = await run(['ingest', 'a', 'b', ...flags, '--events', '-'], { cwd });
  expect(rows).toHaveLength(count);
  const types = 'int64,string,string,double,string,double,bool,list<element: string not null>';
  expect(JSON.parse(runPython(READ_BOTH_WAYS, cwd))).toEqual([types.split(','), rows, rows]);
});
