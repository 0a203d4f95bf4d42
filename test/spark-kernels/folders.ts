// Inputs on which Spark must agree with the local commands, and what those make of them.
import { mkdirSync, readFileSync, readdirSync, utimesSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect } from 'vitest';
import { ReadContext } from '../../src/input/context.js';
import { readRecords } from '../../src/input/index.js';
import { wishesOf } from '../../src/input/wishes.js';
import { inspect } from '../../src/spark/plan/inspect.js';
import { parquetOf } from '../input/forms.js';
import { scratch } from '../support/program.js';

/** Each entry once gave another answer on Spark. */
export const PARTS = readdirSync('test/fixtures/parts').map((name) => [
  name,
  resolve('test/fixtures/parts', name),
]);

/** Later files are given later times. */
export function folderOf(files: Record<string, string | Uint8Array>) {
  const folder = scratch();
  for (const [i, [name, content]] of Object.entries(files).entries()) {
    const path = join(folder, name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, content);
    utimesSync(path, 1.7e9 + i, 1.7e9 + i);
  }
  return folder;
}

const copiesOf = (folder, names, into) =>
  Object.fromEntries(names.map((name) => [`${into}/${name}`, readFileSync(join(folder, name))]));

const TYPES = 'test/fixtures/parquet-ids';
const lines = (prefix, count) =>
  Array.from({ length: count }, (_, i) => `${prefix}${i},${prefix}${i + 1}\n`).join('');

/** One folder with every kind of trouble. No two files share an id, so none can hide another. */
export const MEDLEY = {
  'a/part-2.csv': 'weight,target,source\n1,a1,a2\n1,a2,a3\n',
  'a/part-3.csv': 'source,weight,target\n',
  'a/part-10.csv': '1,a4,a5\n1,a5,a6\n',
  'b/_day=1/part-0.csv': '\ufeffsource,target\r\n"b,1",007\r\n"b\r\n2",é😀\r\n',
  'b/_temporary/0/part-0.csv': 'source,target\nunfinished,work\n',
  'b/part-1.csv._COPYING_': 'source,target\nhalf,cop',
  'b/.part-0.csv.crc': 'no checksum',
  'b/part-0.csv.stream.db': 'SQLite format 3\0',
  'b/part-0.csv.stream.db-wal': '\0\0\0\0',
  'b/README.md': 'These are the edges. Have fun.\n',
  'b/nodes.csv': 'id,name\n8001,Ann\n8002,Bo\n8003,Cy\n',
  'b/empty.csv': '',
  'c/twin.csv': `source,target\n${lines('c', 9000)}`,
  'c/twin.csv.gz': gzipSync(`source,target\n${lines('c', 9000)}`).subarray(0, -999),
  'c/gzip.csv': gzipSync('source,target\nc-a,c-b\n'),
  'c/plain.csv.gz': 'source,target\nc-c,c-d\n',
  "d/it's [a], {b,c} $(d) 50%25 #1?*.csv": 'source,target\nd1,d2\n',
  'd/back\\slash é 😀 .csv ': 'source,target\nd3,d4\n',
  'e/latin.csv': Buffer.from('source,target\nZoé,Zoè\n', 'latin1'),
  'e/wide.csv': Buffer.from('\ufeffsource,target\ne1,e2\n', 'utf16le'),
  'e/floats.csv': 'source,target\n7001.0,7002.0\n7002.0,7003.0\n',
  'e/big.jsonl': '{"src":9007199254740992,"dst":9007199254740993}\n{"dst":"e3","src":"\\"\\n"}\n',
  'e/lone.mtx': '%%MatrixMarket matrix coordinate pattern general\n30 30 1\n28 29\n',
  ...copiesOf('samples/formats', ['club.txt.bz2'], 'f'),
  ...copiesOf(
    TYPES,
    readdirSync(TYPES).filter((name) => name.endsWith('.parquet')),
    'g',
  ),
  'h/values.parquet': parquetOf([
    { name: 'note', data: ['x', 'x', 'y', 'x'], type: 'STRING' },
    { name: 'payer', data: ['h1', 'h2', 'h3', 'h1'], type: 'STRING' },
    { name: 'payee', data: ['h2', 'h3', 'h1', 'h4'], type: 'STRING' },
  ]),
};

/** Hadoop's view of a local disk cannot hold a colon in a name. The disk itself and S3 can. */
export const WITH_COLON = { 'd/2024-01-31T10:00:00.csv': 'source,target\nd5,d6\n' };

const FOLDERS = ['', '', '', 'day=2/', 'day=10/', '_day=1/', '_temporary/', '.git/', 'a [1]/old/'];
const NAMES = [
  ...['part-2.csv', 'part-10.csv', 'part-010.csv', 'Part-3', 'part-2.csv.gz', 'é {a,b}%20.csv'],
  ...['edges.log', 'edges.log.1', 'edges.log.2.gz', 'edges.log.10', 'edges.log-20240131'],
  ...['part-2.csv.1', 'part-2.csv~', 'part-2.csv._COPYING_', 'part-2.csv.crc', 'x_$folder$'],
  ...['_SUCCESS', '.hidden', 'graph.db', 'graph', 'graph-wal', 'README', 'nodes.csv', 'notes.md'],
];
const CONTENTS = [
  ...['', '1,2\n2,3\n', '1,2\n2,3\n3,4\n', '9,1,2\n9,2,3\n', 'source,target\n'],
  ...[
    'w,target,source\n9,1,2\n',
    'id,name\n1,Ann\n2,Bo\n3,Cy\n',
    'Read this, please.\nIt helps.\n',
  ],
];
const PATTERNS = ['', '', '', '/*', '/**/*.csv', '/day=*', '/{day=2,_day=1}/part-*', '/a [1]/*'];

const randomInputs = fc.record({
  files: fc.array(fc.tuple(...[FOLDERS, NAMES, CONTENTS].map((it) => fc.constantFrom(...it))), {
    maxLength: 30,
    size: 'max',
  }),
  pattern: fc.constantFrom(...PATTERNS),
});

/** The files that are read, in order and with their layouts, and all else that is said. */
async function listingOf(list, prefix = '') {
  const said = [];
  const say = (text) => void said.push(text.replaceAll(prefix, ''));
  const onFinding = (name, { layout }) => say(`${name} ${JSON.stringify(layout)}`);
  const onNotice = (text) => /passed over/.test(text) && say(text);
  await list({ onFinding, onNotice }).catch(({ message }) => say(message));
  return said;
}

/** `prefix` makes a URI of a local path. */
export async function expectEqualListings(cluster, prefix: string, numRuns: number) {
  let files = 0;
  const property = fc.asyncProperty(randomInputs, async ({ files: entries, pattern }) => {
    const contents = entries.map(([folder, name, text]) => [
      folder + name,
      name.endsWith('.gz') ? gzipSync(text) : text,
    ]);
    const input = folderOf(Object.fromEntries(contents)) + pattern;
    const local = await listingOf(async (options) => {
      const chunks = readRecords([input], { ...options, onError: 'skip' });
      while (!(await chunks.next()).done);
    });
    const remote = await listingOf(({ onFinding, onNotice }) => {
      const settings = { wishes: wishesOf({}), follow: false, skipsBadLines: true };
      const context = Object.assign(new ReadContext(settings, undefined, onNotice), { onFinding });
      return inspect(cluster, prefix + input, context);
    }, prefix);
    expect(remote).toEqual(local);
    files += local.length;
  });
  await fc.assert(property, { seed: 18, numRuns });
  expect(files).toBeGreaterThan(2 * numRuns);
}
