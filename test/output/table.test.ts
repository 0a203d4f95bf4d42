import stringWidth from 'string-width';
import { expect, test } from 'vitest';
import { progressLine } from '../../src/output/progress.js';
import { REPORT_TABLE, printRows } from '../../src/output/rows.js';
import { memorySink } from './memory-sink.js';

async function tableOf(rows, options = {}, screen = undefined) {
  const sink = { ...memorySink(screen), isWatched: options.roomy };
  const pages = rows.map((row) => [row]);
  await printRows(sink, pages, { columns: Object.keys(rows[0]), format: 'table', ...options });
  return sink.text().split('\n').slice(0, -1);
}

const report = (k) => ({
  records: k * 1_000_000,
  vertices: k * 70_000,
  edges: k * 623_000,
  duplicates: k * 300_000,
  selfLoops: k,
  skipped: 0,
  triangles: k * k * 46_000,
  averageClustering: 0.25,
  transitivity: 0.125,
  maxDegree: k * 100,
  final: k === 69,
});

test('text goes left, numbers right, and fractions line up', async () => {
  const rows = [
    { vertex: '1234567', degree: 1045, clustering: 1, vertices: ['1', 'a b'] },
    { vertex: ' a', degree: 2n, clustering: 1 / 3, vertices: ['2'] },
  ];
  expect(await tableOf(rows)).toEqual([
    'vertex   degree  clustering  vertices',
    '1234567   1,045    1.000000  1 "a b"',
    '" a"          2    0.333333  2',
  ]);
});

test('wide and combining characters stay aligned', async () => {
  const lines = await tableOf(['漢字漢字', 'e\u0301', '😀', 'abc'].map((id) => ({ id, n: 1 })));
  expect(new Set(lines.map((line) => stringWidth(line)))).toEqual(new Set([11]));
});

test('a late row that does not fit gets a fresh header', async () => {
  const rows = Array.from({ length: 1001 }, (_, i) => ({ id: i < 1000 ? 'a' : 'abcde', n: 1 }));
  expect((await tableOf(rows)).slice(-4)).toEqual(['a   1', '', 'id     n', 'abcde  1']);
});

test.each([80, 100, 120])(
  'reports fit %i columns, and the last loses no figure',
  async (columns) => {
    const reports = Array.from({ length: 69 }, (_, k) => report(k + 1));
    const lines = await tableOf(reports, REPORT_TABLE, { columns, rows: 24 });
    let header;
    for (const line of lines) {
      expect(line.length).toBeLessThanOrEqual(columns);
      if (line.includes('records')) header = line;
      if (line.includes('0.125000')) {
        expect(line.indexOf('0.125000') + 8).toBe(header.indexOf('transitivity') + 12);
      }
    }
    expect(lines.filter((line) => line.includes('records')).length).toBeGreaterThan(2);
    for (const figure of ['219,006,000', '20,700,000', '6,900', 'true']) {
      expect(lines.join('\n')).toContain(figure);
    }
  },
);

test('nested rows go under their row, also as name and value lines', async () => {
  const row = { records: 1000, top: [{ vertex: 'a', triangles: 3 }], watch: [] };
  const nested = ['top:', '  vertex  triangles', '  a               3'];
  expect(await tableOf([row])).toEqual(['records', '  1,000', ...nested.map((l) => `  ${l}`)]);
  expect(await tableOf([row], { vertical: true })).toEqual(['records  1,000', ...nested]);
});

test("the bar's rate and time left leave out a resumed run's head start", () => {
  const then = { at: 0, done: 400e6, total: 1e9, detail: { records: 30e6 } };
  const now = { at: 10_000, done: 450e6, total: 1e9, detail: { records: 45e6 } };
  expect(progressLine('ingest', then, now, { width: 79, unit: 'bytes' })).toBe(
    'ingest  [########-----------]   45%  450 MB/1.0 GB  1.5M records/s  1m 50s left',
  );
  expect(progressLine('\x1b[2J', then, now, { width: 20 })).toBe('\\u001b[2J   45%  1.5');
});
