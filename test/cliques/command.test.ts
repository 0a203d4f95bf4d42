import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { run, scratch, start } from '../support/program.js';
import { seededRandom } from './naive-cliques.js';

function edgesWhere(n, isEdge) {
  let text = '';
  for (let v = 0; v < n; v++) for (let u = 0; u < v; u++) if (isEdge(u, v)) text += `${u} ${v}\n`;
  return text;
}

const random = seededRandom(1);
const files = {
  small: 'b a\nb 10\nb 9\na 10\na 9\n9 10\na x\nb x\nx y\n',
  endless: edgesWhere(120, (u, v) => u % 40 !== v % 40),
  hard: edgesWhere(400, () => random() < 0.9),
};
const cliques = (line, cwd = scratch(files)) => run(['cliques', ...line.split(' ')], { cwd });

test('counts are decimal strings', async () => {
  expect((await cliques('count small')).stdout).toBe(
    '{"size":3,"count":"5"}\n{"size":4,"count":"1"}\n',
  );
  expect((await cliques('count small --size 4 --per-vertex --format csv')).stdout).toBe(
    'vertex,size,count\n9,4,1\n10,4,1\na,4,1\nb,4,1\nx,4,0\ny,4,0\n',
  );
});

test('cliques have their vertices in id order', async () => {
  const largest = [{ size: 4, vertices: ['9', '10', 'a', 'b'] }];
  expect((await cliques('largest small')).rows).toEqual(largest);
  expect((await cliques('maximal small --vertex 9')).rows).toEqual(largest);
});

test('--limit says so only if it left something out', async () => {
  const cut = await cliques('maximal small --limit 1');
  expect([cut.code, cut.rows.length]).toEqual([0, 1]);
  expect(cut.stderr).toContain('there are more');
  const whole = await cliques('maximal small --limit 2 --timeout 30d');
  expect([whole.code, whole.rows.length]).toEqual([0, 2]);
  expect(whole.stderr).not.toContain('stopped');
});

test('--timeout exits with 3, and keeps whole rows in --out', async () => {
  const folder = scratch(files);
  const [listed, counted, largest] = await Promise.all([
    cliques('maximal endless --timeout 1s --out found', folder),
    cliques('maximal endless --timeout 1s --count'),
    cliques('largest hard --timeout 1s'),
  ]);
  for (const { code, stderr } of [listed, counted, largest]) {
    expect([code, stderr]).toEqual([3, expect.stringContaining('stopped by --timeout')]);
  }
  const lines = readFileSync(join(folder, 'found'), 'utf8').split('\n');
  expect(lines.pop()).toBe('');
  expect(lines.every((line) => line.startsWith('{"size":40,') && line.endsWith(']}'))).toBe(true);
});

test('Ctrl-C stops a listing and leaves no file', async () => {
  const cwd = scratch({ endless: files.endless });
  const running = start(['cliques', 'maximal', 'endless', '--out', 'found'], { cwd });
  await vi.waitUntil(() => readdirSync(cwd).length > 1, { timeout: 60_000 });
  running.child.kill('SIGINT');
  expect((await running.ended).code).toBe(130);
  expect(readdirSync(cwd)).toEqual(['endless']);
});

test('a closed pipe ends a listing quietly', async () => {
  const running = start(['cliques', 'maximal', 'endless'], { cwd: scratch(files) });
  running.child.stdout.once('data', () => running.child.stdout.destroy());
  expect(await running.ended).toMatchObject({
    code: 0,
    stderr: expect.not.stringMatching(/EPIPE|stream:/),
  });
});

test.each([
  ['count small --size 0', 2, 'whole number'],
  ['maximal small --vertex a --vertex b', 2, 'one vertex'],
  ['maximal small --vertex 09', 1, 'no vertex "09"'],
])('%s is refused', async (line, code, message) => {
  const stderr = expect.stringContaining(message);
  expect(await cliques(line)).toMatchObject({ code, stdout: '', stderr });
});
