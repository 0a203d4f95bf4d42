import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { idRowLayout } from '../../src/output/formats.js';
import { printIdLines } from '../../src/output/id-lines.js';
import { printRows } from '../../src/output/rows.js';
import { NaiveGraph } from '../support/naive-graph.js';
import { AWKWARD_IDS, awkwardId } from './awkward-ids.js';
import { memorySink } from './memory-sink.js';

async function printed(rows, format, terminal = undefined) {
  const sink = memorySink(terminal);
  await printRows(sink, [rows], { columns: Object.keys(rows[0]), format });
  return sink.text();
}

const figure = fc.oneof(fc.integer(), fc.maxSafeNat(), fc.double({ min: 0, max: 1, noNaN: true }));
const someRows = fc.array(
  fc.record({ id: awkwardId, figure, count: fc.bigInt({ min: 0n }) }, { noNullPrototype: true }),
  { minLength: 1 },
);

// The inverses that docs/output.md gives.
const fromCsv = (field) => field.replace(/^'(?='*(?:\s*[=+\-@]|[\t\r\n]))/, '');
const fromTsv = (field) => field.replace(/\\(?:u.{4}|.)/g, (escape) => JSON.parse(`"${escape}"`));
const linesOf = (text) => text.split('\n').slice(0, -1);

const READERS = {
  jsonl: (text) => linesOf(text).map((line) => Object.values(JSON.parse(line)).map(String)),
  csv: (text) => parse(text, { from: 2 }).map((fields) => fields.map(fromCsv)),
  tsv: (text) =>
    linesOf(text)
      .slice(1)
      .map((line) => line.split('\t').map(fromTsv)),
};

describe.each(Object.keys(READERS))('%s', (format) => {
  test('reads back to the same cells', () =>
    fc.assert(
      fc.asyncProperty(someRows, async (rows) => {
        const cells = rows.map((row) => Object.values(row).map(String));
        expect(READERS[format](await printed(rows, format))).toEqual(cells);
      }),
      { seed: 1 },
    ));

  test('lines written from vertex numbers are the same bytes as rows', async () => {
    const graph = new NaiveGraph(AWKWARD_IDS.map((id, i) => [id, 1000 * i]));
    const ids = graph.ids();
    // Enough for several writes, with runs that share their first two ids.
    const triples = Int32Array.from({ length: 90_000 }, (_, i) =>
      i % 3 === 2 ? i % 101 : (Math.floor(i / (i % 3 ? 21 : 60)) * 7) % ids.length,
    );
    const rows = Array.from({ length: triples.length / 3 }, (_, i) => {
      const [a, b, c] = [...triples.subarray(3 * i, 3 * i + 3)].map((v) => ids[v]);
      return { a, b, c };
    });
    const sink = memorySink();
    const layout = idRowLayout(['a', 'b', 'c'], format, false);
    await printIdLines(sink, graph.structure().ids, [triples], layout);
    expect(sink.text() === (await printed(rows, format))).toBe(true);
  });

  test('and so are lines that end in figures', async () => {
    const graph = new NaiveGraph(AWKWARD_IDS.map((id, i) => [id, 1000 * i]));
    const ids = graph.ids();
    const vertices = Int32Array.from({ length: 60_000 }, (_, i) => (i >> (i % 2 ? 0 : 4)) % 101);
    // Either figure changes while the other stays.
    const figures = Float64Array.from(vertices, (_, i) =>
      i % 2 ? (i >> 3) / 7 : 1e9 * ((i / 6) | 0),
    );
    const rows = Array.from({ length: vertices.length / 2 }, (_, i) => ({
      u: ids[vertices[2 * i]],
      v: ids[vertices[2 * i + 1]],
      count: figures[2 * i],
      score: figures[2 * i + 1],
    }));
    const sink = memorySink();
    const layout = idRowLayout(Object.keys(rows[0]), format, false, 2);
    await printIdLines(sink, graph.structure().ids, [{ vertices, figures }], layout);
    expect(sink.text() === (await printed(rows, format))).toBe(true);
  });
});

test.each(['jsonl', 'csv', 'tsv', 'table'])(
  '%s sends a terminal nothing to obey',
  async (format) => {
    const rows = AWKWARD_IDS.map((id) => ({ id, list: [id], top: [{ id }] }));
    const text = await printed(rows, format, { columns: 200, rows: 50 });
    expect(text).toContain('u001b[2J');
    expect(text.replace(/[\t\n]/g, '')).not.toMatch(/[\p{Cc}\u202e]/u);
  },
);

test('CSV disarms formulas, but leaves negative numbers alone', async () => {
  const rows = ['=1+1', '+a', '-1+2', '@a', ' =a', 'a;=1', '-5', 'a=b'].map((id) => ({ id }));
  expect(linesOf(await printed(rows, 'csv')).slice(1)).toEqual([
    "'=1+1",
    "'+a",
    "'-1+2",
    "'@a",
    "' =a",
    '"a;=1"',
    '-5',
    'a=b',
  ]);
});

test('every kind of cell', async () => {
  const row = { n: 2n ** 70n, ok: true, ids: ['1', 'a b'], top: [{ v: 'a' }], none: undefined };
  expect(await printed([row], 'jsonl')).toBe(
    '{"n":"1180591620717411303424","ok":true,"ids":["1","a b"],"top":[{"v":"a"}]}\n',
  );
  expect(parse(await printed([row], 'csv'))[1]).toEqual([
    '1180591620717411303424',
    'true',
    '1 "a b"',
    '[{"v":"a"}]',
    '',
  ]);
});

test.each([
  ['jsonl', ''],
  ['csv', 'a,b\n'],
  ['table', 'a  b\n'],
])('no rows as %s', async (format, text) => {
  const sink = memorySink();
  await printRows(sink, [[]], { columns: ['a', 'b'], format });
  expect(sink.text()).toBe(text);
});
