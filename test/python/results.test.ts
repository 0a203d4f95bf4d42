// Every command's Parquet, as pyarrow and DuckDB read it, against the same command's JSON Lines.
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { execFileSync } from 'node:child_process';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { writeRows } from '../../src/output/rows.js';
import { AWKWARD_IDS } from '../output/awkward-ids.js';
import { PROGRAM, run, scratch, start, until } from '../support/program.js';
import { runPython } from './readers.js';

const READ_BOTH_WAYS = `
import duckdb, json, sys, pyarrow, pyarrow.parquet

def spelt(kind):
    if pyarrow.types.is_list(kind): return "[" + spelt(kind.value_type) + "]"
    return columns(kind) if pyarrow.types.is_struct(kind) else str(kind)

def columns(fields):
    return " ".join(field.name + ":" + spelt(field.type) for field in fields)

def read(path):
    arrow = pyarrow.parquet.read_table(path)
    arrow.validate(full=True)
    duck = duckdb.read_parquet(path)
    assert [dict(zip(duck.columns, row)) for row in duck.fetchall()] == arrow.to_pylist()
    assert columns(duck.to_arrow_table().schema) == columns(arrow.schema)
    groups = pyarrow.parquet.read_metadata(path).num_row_groups
    return {"types": columns(arrow.schema), "rows": arrow.to_pylist(), "groups": groups}

print(json.dumps([read(path) for path in sys.argv[1:]]))
`;

const read = (cwd, ...paths) => JSON.parse(runPython(READ_BOTH_WAYS, cwd, ...paths));

/** JSON Lines leaves out what is null, and has clique counts as strings. The age moves between runs. */
const comparable = (rows) =>
  JSON.parse(JSON.stringify(rows), (key, value) => {
    if (value === null || key === 'ageSeconds') return undefined;
    return key === 'count' ? Number(value) : value;
  });

const cwd = mkdtempSync(join(tmpdir(), 'edgestream-'));
afterAll(() => rmSync(cwd, { recursive: true }));

beforeAll(() => {
  const after = (i) => AWKWARD_IDS[i % AWKWARD_IDS.length];
  const lines = AWKWARD_IDS.flatMap((source, i) =>
    [1, 2].map((step) => JSON.stringify({ source, target: after(i + step), time: 1.7e9 + i })),
  );
  writeFileSync(join(cwd, 'awkward'), `${lines.join('\n')}\n`);
  writeFileSync(join(cwd, 'empty'), '');
  for (const name of ['awkward', 'empty']) {
    execFileSync(process.execPath, [PROGRAM, 'ingest', name, '--window', '1w', '--quiet'], { cwd });
  }
});

const VERTEX = 'vertex:string degree:int64 triangles:int64 clustering:double';
const LINK = 'u:string v:string score:double';
const CLIQUE = 'size:int64 vertices:[string]';
const report = (more = '') =>
  `records:int64 vertices:int64 edges:int64 duplicates:int64 selfLoops:int64 skipped:int64 ${more}` +
  'triangles:int64 averageClustering:double transitivity:double maxDegree:int64 final:bool';

// G is the graph: once the awkward one, and once the empty one.
it.each([
  ['ingest G --no-checkpoint', report()],
  [
    'ingest G --no-checkpoint --step 10s --top 70 --watch =1+1 007',
    `time:double ${report()} top:[${VERTEX}] watch:[${VERTEX}]`,
  ],
  ['status G', report()],
  [
    'status G.db',
    `${report('removed:int64 late:int64 ')} window:string sources:[path:string format:string ` +
      'offset:int64 line:int64 damaged:bool partitions:[partition:int64 offset:int64 lag:int64]] ' +
      'savedAt:string ageSeconds:int64',
  ],
  ['verify G.db', 'verdict:string records:int64 vertices:int64 edges:int64 triangles:int64'],
  [
    'inspect G',
    'input:string format:string reading:string flags:string doubts:[string] ' +
      'columns:[column:int64 name:string role:string values:[string]] edges:[u:string v:string]',
  ],
  ['vertices G --core', `${VERTEX} core:int64`],
  ['vertices G --count', 'count:int64'],
  [
    'clustering G',
    'vertices:int64 averageClustering:double averageClusteringDegree2Plus:double transitivity:double',
  ],
  ['clustering G --by-degree', 'degree:int64 vertices:int64 averageClustering:double'],
  ['triangles G', 'a:string b:string c:string'],
  ['triangles G --responsible', 'vertex:string triangles:int64'],
  ['edges G', 'u:string v:string triangles:int64'],
  ['edges G --truss', 'u:string v:string triangles:int64 truss:int64'],
  ['edges G --by-truss', 'truss:int64 edges:int64'],
  ['components G', 'component:string vertices:int64 edges:int64'],
  ['components G --per-vertex', 'vertex:string component:string'],
  ['links G --score common-neighbors --per-vertex', LINK],
  ['links G --score adamic-adar --pairs G', LINK],
  [
    'links awkward --evaluate',
    'score:string auc:double precisionAtK:double k:int64 hiddenEdges:int64',
  ],
  ['cliques count G', 'size:int64 count:int64'],
  ['cliques count G --per-vertex', 'vertex:string size:int64 count:int64'],
  ['cliques maximal G', CLIQUE],
  ['cliques maximal G --count', 'size:int64 count:int64'],
  ['cliques largest G', CLIQUE],
  ['export G --to edges', 'source:string target:string'],
])('%s', async (command, types) => {
  const wanted = [];
  for (const graph of ['awkward', 'empty']) {
    const args = command.replaceAll('G', graph).split(' ');
    const [text, parquet] = await Promise.all([
      run([...args, '--format', 'jsonl'], { cwd }),
      run([...args, '--format', 'parquet', '--out', `${graph}.out`], { cwd }),
    ]);
    expect([text.code, parquet.code, parquet.stdout], parquet.stderr).toEqual([0, 0, '']);
    wanted.push({ types, rows: comparable(text.rows) });
  }
  expect(wanted[0].rows).not.toEqual([]);
  const files = read(cwd, 'awkward.out', 'empty.out');
  expect(files.map(({ types, rows }) => ({ types, rows: comparable(rows) }))).toEqual(wanted);
});

it('export --to parquet', async () => {
  for (const graph of ['awkward', 'empty']) {
    await run(['export', graph, '--to', 'parquet', '--out', `${graph}.graph`], { cwd });
  }
  const { rows } = await run(['export', 'awkward', '--to', 'edges', '--format', 'jsonl'], { cwd });
  const types = 'source:string target:string';
  expect(read(cwd, 'awkward.graph', 'empty.graph')).toEqual([
    { types, rows, groups: 1 },
    { types, rows: [], groups: 0 },
  ]);
});

it('serve', async () => {
  const flags = ['--port', '0', '--format', 'parquet', '--out', 'url'];
  const server = start(['serve', 'empty.db', ...flags], { cwd });
  await until(() => server.stderr.includes('Serving') || server.code !== null);
  expect(read(cwd, 'url')).toMatchObject([
    { types: 'url:string', rows: [{ url: expect.stringContaining('http://127.0.0.1:') }] },
  ]);
});

it('counts keep every digit up to 2^63, and a larger one leaves no file', async () => {
  const clique = (size) =>
    Array.from({ length: size * size }, (_, i) => `${i % size} ${Math.floor(i / size)}\n`).join('');
  const cwd = scratch({ k66: clique(66), k67: clique(67) });
  const count = (graph) =>
    run(['cliques', 'count', graph, '--format', 'parquet', '--out', `${graph}.out`], { cwd });
  await count('k66');
  const check = `
import duckdb, math, pyarrow.parquet
wanted = [math.comb(66, size) for size in range(3, 67)]
print(pyarrow.parquet.read_table("k66.out")["count"].to_pylist() == wanted,
      [count for _, count in duckdb.read_parquet("k66.out").fetchall()] == wanted)`;
  expect(runPython(check, cwd)).toBe('True True\n');
  expect(await count('k67')).toMatchObject({ code: 1, stderr: expect.stringContaining('64-bit') });
  expect(readdirSync(cwd).sort()).toEqual(['k66', 'k66.out', 'k67']);
});

it('nulls, and lists in lists, over several row groups', async () => {
  const types = {
    padding: 'text',
    n: 'integer',
    is: 'truth',
    outer: { ids: 'texts', inner: { x: 'double' } },
  } as const;
  const listOf = (i, entry) => (i % 5 === 4 ? null : Array.from({ length: i % 5 }, entry));
  const rows = Array.from({ length: 20_000 }, (_, i) => ({
    padding: 'p'.repeat(1000),
    n: i % 300 === 0 ? null : (i - 10_000) * 2 ** 30 + 1,
    is: i % 7 === 0 ? null : i % 3 === 0,
    outer: listOf(i, (_, j) => ({
      ids: listOf((i >> 2) + j, (_, k) => AWKWARD_IDS[(i + k) % AWKWARD_IDS.length]),
      inner: listOf((i >> 4) + j, (_, k) => ({ x: k === 1 ? null : i / 7 })),
    })),
  }));
  const out = join(cwd, 'nested');
  await writeRows([rows], { columns: Object.keys(types), types, format: 'parquet', out });
  expect(read(cwd, out)).toMatchObject([{ rows, groups: 3 }]);
});

it('rows of ids over several row groups', async () => {
  const id = (i) => String(i).padStart(200, 'é');
  const pairs = Array.from({ length: 3600 }, (_, i) => `${id(i % 60)},${id(Math.floor(i / 60))}\n`);
  const cwd = scratch({ edges: `source,target\n${pairs.join('')}` });
  await run(['triangles', 'edges', '--format', 'parquet', '--out', 'out'], { cwd });
  const [{ rows, groups }] = read(cwd, 'out');
  expect(groups).toBeGreaterThan(2);
  expect(rows).toEqual((await run(['triangles', 'edges'], { cwd })).rows);
});
