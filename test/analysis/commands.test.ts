import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { run, scratch } from '../support/program.js';

// Two triangles on the edge b-c, a tail, and a separate edge.
const EDGES = 'a b\na c\nb c\nb d\nc d\nd 10\n007 7\n';
const stream = (line, cwd = scratch({ edges: EDGES })) => run(line.split(' '), { cwd });

test.each([
  [
    'vertices edges --top 1 --ties',
    'vertex degree triangles clustering|b 3 2 0.6666666666666666|c 3 2 0.6666666666666666',
  ],
  [
    'vertices edges --vertex a 7 --core',
    'vertex degree triangles clustering core|a 2 1 1 2|7 1 0 0 1',
  ],
  ['vertices edges --max-triangles 0 --count', 'count|3'],
  [
    'clustering edges --by-degree',
    'degree vertices averageClustering|1 3 0|2 1 1|3 3 0.5555555555555556',
  ],
  ['triangles edges --top 1 --ties', 'a b c|a b c|b c d'],
  ['triangles edges --vertex d', 'a b c|b c d'],
  ['triangles edges --responsible --order degree --min-triangles 2', 'vertex triangles|b 1|c 0'],
  ['components edges', 'component vertices edges|10 5 6|7 2 1'],
  ['export edges --to edges', 'source target|7 007|10 "d"|"a" "b"|"a" "c"|"b" "c"|"b" "d"|"c" "d"'],
])('%s', async (line, rows) => {
  const { code, stdout } = await stream(`${line} --format tsv`);
  expect([code, stdout.trimEnd().replaceAll('\t', ' ').replaceAll('\n', '|')]).toEqual([0, rows]);
});

test.each([
  ['vertices edges --vertex 07', 1, 'no vertex "07"'],
  ['vertices edges --ties', 2, '--ties needs --top'],
  ['triangles edges --order degree', 2, '--responsible'],
  ['components edges --out edges', 1, 'it is an input'],
  ['export edges --to sqlite --out edges', 1, 'it is an input'],
  ['export edges --to sqlite', 2, 'needs --out'],
  ['export edges --to neo4j --out edges', 1, 'not a folder'],
  ['export edges --to graphml --triangles --out new', 2, '--triangles goes with'],
])('%s is refused', async (line, code, message) => {
  const cwd = scratch({ edges: EDGES });
  const stderr = expect.stringContaining(message);
  expect(await stream(line, cwd)).toMatchObject({ code, stdout: '', stderr });
  expect(readdirSync(cwd)).toEqual(['edges']);
  expect(readFileSync(join(cwd, 'edges'), 'utf8')).toBe(EDGES);
});

test('a neo4j export does not overwrite an input in its folder', async () => {
  const cwd = scratch({ 'edges.csv': '1,2\n' });
  expect((await stream('export edges.csv --to neo4j --out .', cwd)).code).toBe(1);
  expect(readdirSync(cwd)).toEqual(['edges.csv']);
});
