// A file that goes round the reader's ring, and has enough vertices for several rounds of counts.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { lastValueFrom, toArray } from 'rxjs';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { readEdges } from '../../src/index.js';
import { run } from '../support/program.js';

const CLIQUES = 600_000;
const SIDES = ['01', '02', '03', '12', '13', '23'].map((side) => [...side].map(Number));
const RECORDS = CLIQUES * SIDES.length;

const cwd = mkdtempSync(join(tmpdir(), 'edgestream-'));
afterAll(() => rmSync(cwd, { recursive: true }));

beforeAll(() => {
  const linesOf = (_, i) => SIDES.map(([u, v]) => `${4 * i + u} ${4 * i + v}\n`).join('');
  writeFileSync(join(cwd, 'edges'), Array.from({ length: CLIQUES }, linesOf).join(''));
});

const figuresOf = (cliques) => ({
  vertices: 4 * cliques,
  edges: 6 * cliques,
  triangles: 4 * cliques,
});

it.each([
  [CLIQUES, ['--checkpoint-every', '1.8e6']],
  [100_000, ['--window', '600000']],
])('ends with %d cliques, counted and saved: %s', async (cliques, flags) => {
  const args = ['ingest', 'edges', '--fresh', '--threads', '2', '--emit-every', '1.2e6', ...flags];
  const { rows } = await run(args, { cwd });
  const reached = [1.2e6, 2.4e6, RECORDS, RECORDS];
  expect(rows).toMatchObject(
    reached.map((records) => ({
      records,
      duplicates: 0,
      ...figuresOf(Math.min(cliques, records / 6)),
    })),
  );
  const verified = await run(['verify', 'edges.db'], { cwd });
  expect(verified.rows).toMatchObject([{ verdict: 'ok', ...figuresOf(cliques) }]);
});

it("leaves a program's own chunks good for as long as it keeps them", async () => {
  const chunks = await lastValueFrom(readEdges(join(cwd, 'edges')).pipe(toArray()));
  expect(chunks.filter(({ ends }) => ends.buffer instanceof SharedArrayBuffer)).toHaveLength(0);
  expect(chunks.reduce((sum, { count }) => sum + count, 0)).toBe(RECORDS);
});
