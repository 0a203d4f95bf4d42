// zip, tar and xlsx.
import { readFileSync } from 'node:fs';
import { crc32, gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../src/errors.js';
import { Allowance } from '../../src/input/bytes/allowance.js';
import { crc32ByTable } from '../../src/input/bytes/crc32.js';
import { mutated } from './forms.js';
import { attempt, fileOf, read } from './support.js';
import { graphml, tarOf, workbookOf, zipOf } from './wholes.js';

const sample = (name) => readFileSync(`samples/formats/${name}`);
const refusal = async (content, options = {}) =>
  (await attempt(fileOf(await content), { onError: 'skip', ...options })).error?.message;

describe.each([
  ['zip', zipOf],
  ['tar', tarOf],
])('%s', (kind, archiveOf) => {
  const outcome = async (members, options = {}) => read(fileOf(await archiveOf(members)), options);

  test.each(['mtx', 'graphml', 'parquet', 'xlsx', 'txt.bz2', 'tar.xz'])(
    'holds %s',
    async (ending) => {
      const inside = await outcome({ [`club.${ending}`]: sample(`club.${ending}`) });
      expect(inside.edges).toBe((await read(`samples/formats/club.${ending}`)).edges);
      expect(inside.notices.filter((text) => text.includes(`, ${kind}`))).toEqual([
        expect.stringContaining(`member "club.${ending}`),
      ]);
    },
  );

  test('passes over what lies beside the edges, and says so', async () => {
    const beside = { 'README.md': 'a b\n', '.DS_Store': 'c d\n', '__MACOSX/._é.txt': 'e f\n' };
    const { edges, said } = await outcome({ ...beside, 'é.txt': '1 2\n' });
    expect(edges).toBe('1-2');
    for (const name of [...Object.keys(beside), 'é.txt']) expect(said).toContain(`"${name}"`);
    expect(await refusal(archiveOf(beside))).toMatch(/holds no edges.*--member/);
  });

  test('reads parts in natural order, and a part without a header as the one before', async () => {
    const parts = { 'p10.csv': '9,5,6\n', 'p2.csv': 'weight,src,dst\n9,1,2\n', _SUCCESS: '' };
    expect((await outcome(parts)).edges).toBe('1-2 5-6');
  });

  test.each([
    ['a/x.txt', '1-2'],
    ['x.txt', '1-2'],
    ['b', '3-4 5-6'],
    ['y*.txt', '3-4 5-6'],
    ['y2.txt', '5-6'],
    ['inner.zip/q', '7-8'],
  ])('--member %s', async (member, edges) => {
    const inner = zipOf({ p: '0 0\n', q: '7 8\n' });
    const all = {
      './a/x.txt': '1 2\n',
      'b/y1.txt': '3 4\n',
      'b/y2.txt': '5 6\n',
      'inner.zip': inner,
    };
    expect((await outcome(all, { member })).edges).toBe(edges);
  });

  test('refuses to guess among members, or to join graphs', async () => {
    const two = await archiveOf({ 'a.txt': '1 2\n', 'b.txt': '3 4\n' });
    expect(await refusal(two)).toMatch(/"a.txt", "b.txt"; choose with --member/);
    expect(await refusal(two, { member: 'c' })).toMatch(/no member "c".*"a.txt", "b.txt"/);
    const graph = graphml('<node id="n0"/>');
    expect(await refusal(archiveOf({ g1: graph, g2: graph }))).toMatch(/graphs of their own/);
    const tables = { t1: 'src,dst\n1,2\n', t2: 'follower,followee\n1,2\n' };
    expect(await refusal(archiveOf(tables))).toMatch(/in the part before/);
  });

  test('names the member and the line of a bad line', async () => {
    const { error, edges } = await attempt(fileOf(await archiveOf({ e: '1 2\n2 3\n4\n5 6\n' })));
    expect([edges, error.message]).toEqual([
      '1-2 2-3',
      expect.stringMatching(/line 3: in member "e"/),
    ]);
  });

  test('is refused wherever it is cut off', async () => {
    const whole = await archiveOf({ p1: '1 2\n'.repeat(128), p2: '3 4\n' });
    const [first, last, step] = kind === 'tar' ? [384, 2048, 128] : [4, whole.length - 1, 13];
    for (let length = first; length <= last; length += step)
      expect(await refusal(whole.subarray(0, length)), `${length}`).toMatch(
        `${kind} data is cut off`,
      );
  });

  test('lies at most three deep', async () => {
    let content = '1 2\n';
    for (let depth = 0; depth < 3; depth++) content = await archiveOf({ inner: content });
    expect((await read(fileOf(content))).edges).toBe('1-2');
    expect(await refusal(archiveOf({ inner: content }))).toMatch(/limit of 3/);
  });
});

test("a zip member's checksum and size are verified", async () => {
  const stored = zipOf({ e: '1 2\n3 4\n' }, { method: 0 });
  stored[stored.indexOf('3 4')] = '5'.charCodeAt(0);
  expect(await refusal(stored)).toMatch(/damaged \(wrong checksum/);
  expect(await refusal(zipOf({ e: '1 2\n3 4\n' }, { size: 4 }))).toMatch(/damaged \(wrong size/);
  expect(crc32ByTable(stored, 77)).toBe(crc32(stored, 77));
});

test.each(['club.zip', 'club.xlsx'])(
  '%s, when damaged, is the same or a clear error',
  async (name) => {
    const { edges } = await read(`samples/formats/${name}`);
    const property = fc.asyncProperty(mutated(sample(name).subarray(4)), async (rest) => {
      const outcome = await attempt(fileOf(Buffer.concat([sample(name).subarray(0, 4), rest])));
      if (outcome.error) expect(outcome.error).toBeInstanceOf(InputError);
      else expect(outcome.edges).toBe(edges);
    });
    await fc.assert(property, { seed: 3, numRuns: Number(process.env.RUNS ?? 30) });
  },
);

test.each([
  ['an encrypted member', zipOf({ e: '1 2\n' }, { flags: 1 }), /encrypted/],
  ['Deflate64', zipOf({ e: '1 2\n' }, { method: 9 }), /method 9/],
  [
    'a member that says it is a bomb',
    zipOf({ e: '1 2\n'.repeat(9e4) }, { size: 4e9 }),
    /500 times/,
  ],
  ['an empty zip file', zipOf({}), /no files/],
  ['ods', zipOf({ 'META-INF/manifest.xml': '', 'content.xml': '' }), /OpenDocument.*xlsx or CSV/],
  ['docx', zipOf({ '[Content_Types].xml': '', 'word/document.xml': '' }), /no workbook/],
])('refuses %s', async (_, content, message) => {
  expect(await refusal(content)).toMatch(message);
});

test('unpacking ends at 256 MiB, or at 500 times the size', async () => {
  async function mebibytesAllowed(packedBytes) {
    const block = Buffer.alloc(1 << 20);
    const endless = (async function* () {
      for (;;) yield block;
    })();
    let count = 0;
    await expect(async () => {
      for await (const bytes of new Allowance(() => packedBytes).spendOn(endless))
        count += bytes.length >> 20;
    }).rejects.toThrow(/limit/);
    return count;
  }
  expect([await mebibytesAllowed(1000), await mebibytesAllowed(2 << 20)]).toEqual([256, 1000]);
});

describe('xlsx', () => {
  const HEADER = ['source', 'target'];
  const number = (text, style = 0) => `<c s="${style}"><v>${text}</v></c>`;
  const shared = (index) => `<c t="s"><v>${index}</v></c>`;
  const pairsOf = async (rows, options) =>
    (await read(fileOf(workbookOf({ S: rows }, options)))).pairs;

  test('has shared, rich, inline and computed strings', async () => {
    const strings =
      '<si><t>a, "b"</t></si><si><r><t>東</t></r><r><t>京</t></r><rPh><t>トウ</t></rPh></si>' +
      '<si><t>x_x000D__x005F_x000D_ </t></si>';
    const computed = '<c t="str"><f>A1&amp;"x"</f><v>made</v></c>';
    const rows = [HEADER, [shared(0), shared(1)], ['#tag', shared(2)], [computed, '007']];
    expect(await pairsOf(rows, { strings })).toEqual([
      ['a, "b"', '東京'],
      ['#tag', 'x\r_x000D_ '],
      ['made', '007'],
    ]);
  });

  test('a table may start anywhere and have gaps', async () => {
    const rows = [
      [],
      [null, 'note', ...HEADER, 'weight'],
      [null, null, 1, 2],
      [],
      [null, 'x', 2, 3, 1],
    ];
    expect((await pairsOf(rows)).join(' ')).toBe('1,2 2,3');
  });

  test('numbers keep their digits, and ids that were rounded are refused', async () => {
    const rows = [
      HEADER,
      [number('9007199254740993'), number('1E+5')],
      [number('2.0'), number('7', 3)],
    ];
    expect((await pairsOf(rows)).join(' ')).toBe('9007199254740993,100000 2,7');
    for (const rounded of ['1.23456789012345E+18', '1234567890123456800']) {
      const table = [
        [...HEADER, 'amount'],
        [1, 2, number(rounded)],
      ];
      expect(await pairsOf(table)).toEqual([['1', '2']]);
      const workbook = workbookOf({ S: [...table, [3, number(rounded), 1]] });
      expect(await refusal(workbook)).toMatch(/line 3: .*the target .*over 15 digits/);
    }
  });

  test.each([
    ['', 45322],
    ['date1904="1"', 43860],
  ])('dates are times (%s)', async (properties, day) => {
    const rows = [
      [...HEADER, 'time'],
      [1, 2, number(day, 1)],
      [2, 3, number(day + 0.5, 2)],
    ];
    const { records } = await read(fileOf(workbookOf({ S: rows }, { properties })), {
      needsTimes: true,
    });
    expect(records.map(({ time }) => time)).toEqual([
      Date.UTC(2024, 0, 31),
      Date.UTC(2024, 0, 31, 12),
    ]);
  });

  test('an error in a cell makes its row bad', async () => {
    const rows = [HEADER, [1, 2], [], [2, '<c t="e"><v>#N/A</v></c>']];
    const { error } = await attempt(fileOf(workbookOf({ S: rows })));
    expect(error.message).toMatch(/line 4: in sheet "S": the target is empty/);
  });

  test('the one sheet that can hold edges is read, and among several --sheet decides', async () => {
    const beside = {
      Nodes: [
        ['id', 'label'],
        [1, 'a'],
      ],
      Notes: [['a b']],
      'Old?': [HEADER, [8, 9]],
      Empty: [],
    };
    const one = { ...beside, Ties: [HEADER, [1, 2]] };
    const { edges, said } = await read(fileOf(workbookOf(one)));
    expect([edges, said]).toEqual([
      '1-2',
      expect.stringMatching(/passed over sheets "Nodes".*\n.*sheet "Ties"/),
    ]);
    const two = workbookOf({ ...one, More: [HEADER, [3, 4]] });
    expect(await refusal(two)).toMatch(/"Ties", "More"; choose with --sheet/);
    expect(await refusal(two, { sheet: 'x' })).toMatch(/no sheet "x"/);
    expect((await read(fileOf(two), { sheet: 'more', inputFormat: 'xlsx' })).edges).toBe('3-4');
    expect(await refusal(workbookOf(beside))).toMatch(/no sheet holds/);
    expect(await refusal(gzipSync('1 2\n'), { inputFormat: 'xlsx' })).toMatch(/no xlsx workbook/);
  });
});
