// What holds of everything that is written whole: resuming, pipes, and bytes that come in any cuts.
import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { decompress } from '../../src/input/bytes/decompress.js';
import { ReadContext } from '../../src/input/context.js';
import { Stopped } from '../../src/input/faults.js';
import { readContent } from '../../src/input/formats/content.js';
import { IDLE } from '../../src/input/pieces.js';
import { positionAfter } from '../../src/input/placed-chunks.js';
import { wishesOf } from '../../src/input/wishes.js';
import { run, scratch } from '../support/program.js';
import { parquetOf } from './forms.js';
import { Outcome, attempt, fileOf, follow, read, stored } from './support.js';
import { declaredIds, graphml, tarOf, workbookOf, zipOf } from './wholes.js';

/** A missing target makes a bad line: first, last, and two in a row. */
const ROWS = [['x'], ['a', 'b'], ['b', '7'], ['y'], ['z'], ['7', 'é'], ['é', 'a'], ['w']];
const EDGES = 'a-b b-7 7-é é-a';
const NODES = ['a', 'b', '7', 'é', 'alone'];

const each = (list, form) => list.map(form).join('\n');
const csv = (rows) => `n,p,q\n${each(rows, ([u, v = '']) => `0,${u},${v}`)}\n`;
const links = ROWS.map(([source, target]) => ({ source, target }));
const COLUMNS = { sourceColumn: 'p', targetColumn: 'q' };
const GRAPHML = graphml(
  each(ROWS, ([u, v]) => `<edge source="${u}" ${v ? `target="${v}"` : ''}/>`) +
    each(NODES, (id) => `<node id="${id}"/>`),
);
const WORKBOOK = workbookOf({
  A: [[1, 2]],
  B: [['n', 'p', 'q'], ...ROWS.map((row) => [0, ...row])],
});
const PARQUET = parquetOf(
  ['src', 'dst'].map((name, i) => ({ name, data: ROWS.map((row) => row[i] ?? null) })),
);

const WHOLES = [
  ['GraphML', GRAPHML],
  ['gzipped GraphML', gzipSync(GRAPHML)],
  [
    'GML',
    `Creator "x"\ngraph [ ${each(NODES, (id) => `node [ id "${id}" ]`)}
     ${each(ROWS, ([u, v = '?']) => `edge [ source "${u}" target "${v}" ]`)} ]`,
  ],
  ['node-link JSON', JSON.stringify({ directed: false, links, nodes: NODES }, null, 1)],
  ['a JSON array', JSON.stringify(ROWS.map(([p, q = null]) => ({ n: 0, p, q }))), COLUMNS],
  ['a workbook', WORKBOOK, { ...COLUMNS, sheet: 'B', inputFormat: 'xlsx' }],
  ['a workbook in a zip', zipOf({ w: WORKBOOK }), { ...COLUMNS, sheet: 'B' }],
  ['a chosen member', zipOf({ e1: csv(ROWS), e2: '8 9\n' }), { ...COLUMNS, member: 'e1' }],
  ['UTF-16 in a zip', zipOf({ e: Buffer.from(`\ufeff${csv(ROWS)}`, 'utf16le') }), COLUMNS],
  ['Parquet in a zip in a zip', zipOf({ inner: zipOf({ e: PARQUET }) })],
  [
    'parts in a tar.gz',
    gzipSync(
      await tarOf({
        p1: csv(ROWS.slice(0, 4)).replace('p,q', 'src,dst'),
        p2: gzipSync(csv(ROWS.slice(4)).replace('p,q', 'src,dst')),
      }),
    ),
  ],
];

/** What is counted, in order. */
function tally(chunks) {
  const { edges, skipped } = Object.assign(new Outcome(), { chunks });
  return { edges, skipped, declared: declaredIds(chunks) };
}

const cutAt = (chunk, count) => ({
  ...chunk,
  count,
  skippedAt: chunk.skippedAt?.filter((at) => at < count),
  declared: chunk.declared?.filter((_, i) => chunk.declaredAt[i] < count),
  position: positionAfter(chunk, count),
});

/** Reads the buffers as a pipe would give them. */
async function* piecesOf(buffers, options = {}) {
  const bytes = (async function* () {
    for (const buffer of buffers) {
      if (buffer instanceof Error) throw buffer;
      yield Buffer.from(buffer);
    }
  })();
  const stamp = () => ({});
  const origin = { name: 'pipe', consume() {}, stamp, wholeStamp: stamp, bytesRead: () => 0 };
  const settings = { wishes: wishesOf(options), follow: false, skipsBadLines: true };
  const context = new ReadContext(settings, undefined, () => {});
  const content = { ...origin, bytes: decompress(bytes), isLive: true, lastLine: 'count' };
  for await (const piece of readContent(content, { path: '-', offset: 0 }, context))
    if (piece !== IDLE) yield piece.records;
}

describe.each(WHOLES)('%s', (_, content, flags = {}) => {
  const skipping = { ...flags, onError: 'skip' };

  test.each([1, 3])('resumes after every %i records, with or without its flags', async (step) => {
    const file = fileOf(content);
    const unbroken = tally((await read(file, skipping)).chunks);
    expect(unbroken).toMatchObject({ edges: EDGES, skipped: 4 });
    const taken = [];
    for (let options = skipping; ; options = step === 1 ? skipping : { onError: 'skip' }) {
      const [chunk] = (await read(file, { ...options, from: stored(taken.at(-1)?.position) }))
        .chunks;
      if (!chunk) break;
      taken.push(chunk.count >= step ? cutAt(chunk, step) : chunk);
      // Bad lines after the last record are covered only by the chunk's own position.
      if (taken.at(-1).position === chunk.position) taken[taken.length - 1] = chunk;
    }
    expect(tally(taken)).toEqual(unbroken);
  });

  test('stops at a bad line that is new, and not at one that was counted', async () => {
    const file = fileOf(content);
    const { chunks } = await read(file, skipping);
    const first = cutAt(
      chunks.find(({ count }) => count > 0),
      1,
    );
    const stopped = await attempt(file, { ...flags, from: stored(first.position) });
    expect([stopped.edges, stopped.error.message]).toEqual(['b-7', expect.stringMatching(/skip/)]);
    const rest = await read(file, { ...skipping, from: stopped.position });
    expect([rest.edges, rest.skipped]).toEqual(['7-é é-a', 3]);
  });

  test('is the same from a pipe that gives a few bytes at a time and pauses', async () => {
    const bytes = Buffer.from(content);
    const unbroken = tally((await read(fileOf(bytes), skipping)).chunks);
    for (const size of [1, 7]) {
      const cuts = Array.from({ length: Math.ceil(bytes.length / size) }, (_, i) => [
        bytes.subarray(size * i, size * (i + 1)),
        '',
      ]);
      const { chunks, error } = await new Outcome().take(piecesOf(cuts.flat(), flags));
      expect([tally(chunks), error]).toEqual([unbroken, undefined]);
    }
  });

  test('can be followed', async () => {
    const running = follow(fileOf(content), flags);
    await running.settle(4);
    expect(running.edges).toBe(EDGES);
  });
});

test.each(['1 2\n', '# note\n1 2\n', '{"src":1,"dst":2}\n', '[1,2]\n', 'src,dst\n1,2\n'])(
  'the live line %j is given at the first pause',
  async (text) => {
    const pieces = piecesOf([text, '', new Error('more was asked for')]);
    expect((await pieces.next()).value.count).toBe(1);
  },
);

test('lines that might have opened a document are counted when the pipe is stopped', async () => {
  const { edges, error } = await new Outcome().take(piecesOf(['version 1\n', '', new Stopped()]));
  expect([edges, error]).toEqual(['version-1', expect.any(Stopped)]);
});

describe('the program', () => {
  test('reads a zip from standard input, and leaves no temporary file', async () => {
    const folder = scratch();
    const input = readFileSync('samples/formats/club.xlsx');
    const args = ['ingest', '-', '--no-checkpoint'];
    const { rows } = await run(args, { input, env: { TMPDIR: folder } });
    expect([rows.at(-1), readdirSync(folder)]).toEqual([expect.objectContaining({ edges: 8 }), []]);
    const { code, stderr } = await run(args, { input, env: { TMPDIR: join(folder, 'absent') } });
    expect([code, stderr]).toEqual([1, expect.stringMatching(/set TMPDIR/)]);
  });

  test('counts declared vertices with text ids once, across a stop and a resume', async () => {
    const cwd = scratch({ graph: GRAPHML });
    expect((await run(['ingest', 'graph'], { cwd })).code).toBe(1);
    const { rows } = await run(['ingest', 'graph', '--on-error', 'skip'], { cwd });
    expect(rows.at(-1)).toMatchObject({ records: 4, vertices: 5, edges: 4, skipped: 4 });
  });
});
