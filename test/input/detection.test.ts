// Each pitfall of real files, as a small input of our own.
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { InputError, UsageError } from '../../src/errors.js';
import { attempt, fileOf, read } from './support.js';

const latin1 = (text) => Buffer.from(text, 'latin1');
const utf16 = (text) => Buffer.from(text, 'utf16le');
const lines = (count, line) => Array.from({ length: count }, (_, i) => `${line(i)}\n`).join('');
const path = (count) => lines(count, (i) => `${i},${i + 1}`);
const pathEdges = (count) => path(count).trim().replaceAll(',', '-').replaceAll('\n', ' ');

const READ = {
  'edge lists': [
    ['tabs, spaces and padding mixed', '5   1\r\n0\t2\r\n 3 \t 4 \n', '5-1 0-2 3-4'],
    ['names with tabs and spaces mixed', 'a\tb\nb c\nc\td\n', 'a-b b-c c-d'],
    ['comments and blank lines', '# a\n% b\n\n1 2\n  # c\n \t\n2 3\n', '1-2 2-3'],
    ['extra columns', '1 2 0.5\n2 3\n3 4 a b c\n', '1-2 2-3 3-4'],
    ['a space between the ids and tabs after', '1 2\t1\t99\n2 3\t1\t98\n', '1-2 2-3'],
    [
      'ids as they came',
      '007 7\n2147483647 2147483648\n-1 1.0\n',
      '007-7 2147483647-2147483648 -1-1.0',
    ],
    ['a # inside a line', 'a#x a#y\nb #c\n', 'a#x-a#y b-#c'],
    ['attributes with commas', "a b {'x': 1, 'y': 2}\nb c {'x': 1, 'y': 2}\n", 'a-b b-c'],
    ['decimal commas after blanks', 'a b 0,5\nb c 1,5\n', 'a-b b-c'],
    ['a comma in one id of a blank-separated list', 'a,1 b\nb c\nc a,1\n', 'a,1-b b-c c-a,1'],
    ['a wrapped opening comment', '# kinds:\n    -1 (a customer of b)\n# more\n1\t2\t-1\n', '1-2'],
    [
      'spaces in tab-separated ids',
      'New York\tEl Paso\nRome\tNew York\n',
      'New York-El Paso Rome-New York',
    ],
    [
      'spaces in ids only after the sample',
      `${lines(300, () => 'a\tb')}c d\te f\n`,
      `${'a-b '.repeat(300)}c d-e f`,
    ],
    [
      'commas in tab-separated ids',
      'Doe, J\tRoe, K\nRoe, K\tPoe, E\n',
      'Doe, J-Roe, K Roe, K-Poe, E',
    ],
    [
      'commas in pipe-separated ids',
      'Doe, J|Roe, K\nRoe, K|Poe, E\n',
      'Doe, J-Roe, K Roe, K-Poe, E',
    ],
    ['semicolons with decimal commas', 'ash;elm;0,5\nelm;oak;1,5\n', 'ash-elm elm-oak'],
    ['padded cells', '1 , 2\n a b ,\tc \n', '1-2 a b-c'],
    ["Hive's control-A", '1\x012\n2\x013\n3\x014\n', '1-2 2-3 3-4'],
    ['arrows', 'a -> b\nb -> c\n', 'a-b b-c'],
    ['bare CR', 'from,to\r1,2\r2,3\r', '1-2 2-3'],
    ['quotes', '"a,1","b ""x"""\n"c\r\nd"," e"\n"7",8\n', 'a,1-b "x" c\r\nd- e 7-8'],
    ['line breaks quoted between tabs', 'src\tdst\n"a\nb"\t"c\nd"\n', 'a\nb-c\nd'],
    ['a line break quoted in another column', '1,2,"x\n8,9"\n2,3,y\n', '1-2 2-3'],
    ["Spark's backslash escapes", 'src,dst\n"a \\"b\\", c",d\n"e\\",f\n', 'a "b", c-d e\\-f'],
    ['quotes that are part of an id', 'src,dst\n5" nail,"Doc" Brown\n', '5" nail-"Doc" Brown'],
    [
      'quotes between blanks',
      '"New York" "El Paso" 3\nRome "New York"\n',
      'New York-El Paso Rome-New York',
    ],
    ['integers that turn to names', `${path(300)}ash,elm\n`, `${pathEdges(300)} ash-elm`],
    ["Excel's sep= line", 'sep=;\na,b;c,d\n', 'a,b-c,d'],
    ['a closing Ctrl-Z', '1 2\r\n\x1a', '1-2'],
    ['zeros left by a crash', '1 2\n\0\0\0\0\0\x002 3\n', '1-2 2-3'],
    [
      'a date and a time of day first',
      '2024-01-01 10:00:00 1 2\n2024-01-01 10:10:00 2 3\n',
      '1-2 2-3',
    ],
    ['two colons', '1::2::5\n2::3::4\n', '1-2 2-3'],
    [
      'a count line over weighted edges',
      `6 5\n${lines(5, (i) => `${i} ${i + 1} 0.5`)}`,
      pathEdges(5),
    ],
    ['a first edge that could count the rest', '3 2\n1 2\n1 3\n', '3-2 1-2 1-3'],
    ['nothing', '', ''],
  ],
  headers: [
    ...[
      'source,target',
      'SRC,DST',
      'From,To',
      'node1,node2',
      'Node_A,Node_B',
      'FromNodeId,ToNodeId',
      'source_id,target_id',
      'id1,id2',
      'u,v',
      'user,item',
      'from_stop_code,to_stop_code',
      'seller_id,dealer_id',
      'follower,followee',
      '"Source" , "Target"',
    ].map((header) => [header, `${header}\nash,elm\nelm,oak\n`, 'ash-elm elm-oak']),
    ['Neo4j', ':END_ID(B),x,:START_ID(A)\nb,0,a\n', 'a-b'],
    ['an index column', ',source,target\n0,10,20\n', '10-20'],
    ['an index column before a tab', '\tsource\ttarget\n0\t10\t20\n', '10-20'],
    ['an index column and unknown names', 'id,buyer,seller\n0,10,20\n', '10-20'],
    ["pandas' numbered columns", ',0,1\n0,10,20\n1,20,30\n', '10-20 20-30'],
    ["R's row names", '"from" "to"\n"1" "a" "b"\n"2" "b" "c"\n', 'a-b b-c'],
    ['names of two words', 'Source Node Target Node\n1 2\n2 3\n', '1-2 2-3'],
    ['dates called from and to', 'from,to,source,target\n2020,2021,a,b\n', 'a-b'],
    ['times called start and end', 'user,item,start,end\n1,2,3,4\n', '1-2'],
    ['a title and empty rows', 'Routes, spring\n\nsource;target\n;\na;b\n', 'a-b'],
    ['a title with the same delimiter', 'Routes, spring\nsource,target\nash,elm\n', 'ash-elm'],
    ['a title padded by a spreadsheet', 'Routes,,\n,,\nperson,friend,n\n1,2,3\n', '1-2'],
    ['a title between blanks', 'My graph\nsource target\n1 2\n', '1-2'],
    ['unknown names over many numbers', `foo,bar\n${path(30)}`, pathEdges(30)],
    [
      'numbered names',
      'Interactor A,Interactor B\nash,elm\nfir,oak\nyew,box\n',
      'ash-elm fir-oak yew-box',
    ],
    [
      'numbered ids',
      'alice1,alice2\nbob1,bob2\ncat1,cat2\ndan1,dan2\n',
      'alice1-alice2 bob1-bob2 cat1-cat2 dan1-dan2',
    ],
    ['ids worded like headers', 'src_a,dst_a\nsrc_b,dst_b\n', 'src_a-dst_a src_b-dst_b'],
    [
      'unknown names over one column of numbers',
      `uid,hashtag\n${lines(20, () => '1,a')}`,
      '1-a '.repeat(20).trim(),
    ],
    ['unknown names beside a weight', 'foo,bar,weight\nash,elm,1\n', 'ash-elm'],
    [
      'a row of banners above the header',
      ',,Looks,,\nVertex 1,Vertex 2,Color,Width,Style\nash,elm,red,3,bold\nelm,oak,red,3,bold\n',
      'ash-elm elm-oak',
    ],
    [
      'a path whose weights the header leaves out',
      'from to\n1 2 0.5\n2 3 0.5\n3 4 0.5\n',
      '1-2 2-3 3-4',
    ],
    ['a header in a comment', '# time src dst\n99 1 2\n', '1-2'],
    ['prose in a comment', '# edges from to\n1 2 3\n', '1-2'],
    ['a header alone', 'source,target', ''],
    ['a header that comes again', 'src,dst\n1,2\n\ufeffsrc,dst\na,b\nsrc,dst\n', '1-2 a-b'],
    ['hashtags under a header', 'src,dst\n#rust,#go\n# a, b\n#1,2\n', '#rust-#go'],
    ['a first row of names', 'ash,elm\nfir,oak\n', 'ash-elm fir-oak'],
    ['a first row of letters', 'u v\nw x\n', 'u-v w-x'],
    ['a first row like a header', 'node1,node2\nnode3,node4\n', 'node1-node2 node3-node4'],
    [
      'names that recur among numbers',
      'ash elm\n1 2\n3 4\n5 6\n7 8\n2 ash\n',
      'ash-elm 1-2 3-4 5-6 7-8 2-ash',
    ],
    ['header words as later ids', 'a b\nfrom to\n', 'a-b from-to'],
  ],
  encodings: [
    ['UTF-8 with a mark', '\ufeffé à\n', 'é-à'],
    ['UTF-16 with a mark', utf16('\ufeffsrc\tdst\r\né\t𝒳\u0a0a\r\n'), 'é-𝒳\u0a0a'],
    ['big-endian UTF-16', utf16('\ufeff1 2\n2 3').swap16(), '1-2 2-3'],
    ['UTF-16 without a mark', utf16('1 2\n'), '1-2'],
    ['Windows-1252', latin1('Ren\xe9,Ren\xe8\n\x80,\x81\n\x8d,\x9e\n'), 'René-Renè €-\x81 \x8d-ž'],
    ['both in one line', latin1('\xc3\xa9,a,\xe9\n\xc3\xa9,\xe8\n'), 'é-a é-è'],
  ],
  'JSON Lines': [
    ['keys in any order', '{"src":"0","dst":1}\n{"w":{"src":9},"dst":"b","src":"a"}\n', '0-1 a-b'],
    ['big integers', '{"source": 9007199254740993, "target": 1e3}\n', '9007199254740993-1e3'],
    ['arrays', '[1, 2]\n["a","b",0.5]\n', '1-2 a-b'],
    ['escapes', '{"from":"\\u00e9\\n","to":"é\\""}\n', 'é\n-é"'],
    ['mixed spellings', '{"src":1,"dst":2}\n{"from":2,"to":3}\n[3,4]\n', '1-2 2-3 3-4'],
    ['whole nodes', '{"start":{"id":"a"},"end":{"id":"b"},"type":"R"}\n', 'a-b'],
    ['two unknown keys', '{"p":1,"q":2,"weight":3}\n', '1-2'],
    ['ids in brackets are not JSON', '[a] [b]\n{c} d\n', '[a]-[b] {c}-d'],
  ],
  'graph formats': [
    [
      'Matrix Market',
      '%%MatrixMarket matrix coordinate real general\n% x\n4 4 2\n2 1 .5\n3 1 1\n',
      '2-1 3-1',
      4,
    ],
    [
      'a banner with one %',
      '%MatrixMarket matrix coordinate pattern symmetric \n3 3 1\n2 1\n',
      '2-1',
      3,
    ],
    ['no banner', '3 3 2\n2 1\n3 1\n', '2-1 3-1', 3],
    ['DIMACS', `${lines(300, () => 'c text')}p edge 4 2\nn 1 5\ne 1 2\nc\ne  2\t3\n`, '1-2 2-3', 4],
    ['DIMACS arcs', 'p sp 2 1\na 1 2 70\n', '1-2', 2],
    ['vertices called c, p and e', 'c p\np e\n', 'c-p p-e'],
    ['METIS without a telling name', '% x\n4 2\n2 4\n1\n\n1\n', '1-2 1-4 2-1 4-1', 4],
    ['METIS with weights', '3 1 11 2\n5 6 2 9\n7 8 1 9\n1 1\n', '1-2 2-1', 3],
    ['an edge list that starts like METIS', '3 3\n1 2\n2 3\n3 1\n', '3-3 1-2 2-3 3-1'],
    [
      'Pajek',
      '*Network n\n*Vertices 4\n1 "a b"\n2 "a b"\n*Arcs\n1 2 1\n*Edges :1 "x"\n 2 3\n',
      '1-2 2-3',
      4,
    ],
    [
      'Pajek lists',
      '*vertices 3\n*Edgeslist\n1 2 3\n*Partition p\n*Vertices 3\n1\n1\n2\n',
      '1-2 1-3',
      3,
    ],
    ["Infomap's Pajek", '*Vertices 3\n*Bipartite 3\n1 3 5\n*Links\n2 3\n', '1-3 2-3', 3],
    ['a Pajek matrix', '*Vertices 2\n*Matrix\n0 1.5\n0 0\n', '1-2', 2],
    ['KONECT', '% sym unweighted\n% 2 3 3\n1 2\n2 3\n', '1-2 2-3'],
  ],
};

describe.each(Object.entries(READ))('%s', (_, cases) => {
  test.each(cases)('%s', async (_, content, edges, vertices = 0) => {
    const outcome = await read(fileOf(content));
    expect(outcome.edges).toBe(edges);
    expect(outcome.declared).toEqual(Array.from({ length: vertices }, (_, i) => i + 1));
  });
});

const noise = Buffer.from(Array.from({ length: 3000 }, (_, i) => (i * i * 31 + i * 7 + 5) % 251));

test.each([
  ['an image', latin1('\x89PNG\r\n\x1a\n\0\0\0\rIHDR'), /PNG image/],
  ['the start of a zip file', latin1('PK\x03\x04\x14\0'), /zip data is cut off/],
  ['an archive of another kind', latin1('\xfd7zXZ\0\0'), /xz/],
  ['an archive in an archive', gzipSync(gzipSync('1 2\n')), /compressed again/],
  ['other binary data', noise, /binary data/],
  ['zeros', Buffer.alloc(5000), /zero bytes/],
  ['an error page', '\n<!DOCTYPE html>\n<html lang="en">\n', /HTML/],
  ['a plain error page', '404: Not Found', /error message/],
  ['an error in JSON', '{"error":"denied","message":"no token"}\n', /--source-column/],
  ['GraphML', '<?xml version="1.0"?>\n<graphml>\n', /XML/],
  ['GML', 'graph\n[\n node\n [\n id 1\n', /GML/],
  ['unknown JSON keys', '{"p":1,"q":2,"r":3}\n', /--source-column/],
  ['a missing column', 'source,weight\n1,2\n', /missing.*--target-column/],
  ['a missing column over names', 'target,time\nash,2024-01-31\n', /missing.*--source-column/],
  ['a missing column among others', 'user,item,source\n1,2,3\n', /missing.*--target-column/],
  ['unknown names over few numbers', 'foo bar\n1 2\n', /line 1: .*--header or --no-header/],
  ['a header whose names are also ids', 'from,to\nto,be\n', /--header or --no-header/],
  ['an unknown delimiter', 'a&b\nb&c\nc&d\n', /--delimiter/],
  [
    'times for ends, and nothing better',
    `start,end,shop,till,clerk\n${lines(9, (i) => `10:0${i},11:0${i},s${i % 3},${i % 2},${'abcd'[i % 4]}`)}`,
    /holds times.*--source-column/,
  ],
  ['two possible delimiters', 'a;b|c\nd;e|f\n', /--delimiter/],
  ['METIS or pairs', '3 3\n2 3\n1 3\n1 2\n', /--input-format metis/],
  ['adjacency lists', lines(12, (i) => `${i} ${'7 '.repeat(1 + (i % 5))}`), /adjacency lists/],
  ['a dense matrix', '%%MatrixMarket matrix array real general\n2 2\n1\n', /dense/],
  ['a matrix that is not square', '%%MatrixMarket matrix coordinate\n2 3 1\n1 3\n', /2 by 3/],
  ['a bipartite KONECT network', '% bip unweighted\n1 1\n', /bipartite/],
  ['too many vertices for Matrix Market', '%%MatrixMarket\n9999999999 9999999999 1\n', /limit/],
  ['too many vertices for DIMACS', 'p edge 99999999999999999999999 1\n', /limit/],
  ['too many vertices for Pajek', '*Vertices 600000000\n', /limit/],
])('refuses %s, even when bad lines are skipped', async (_, content, message) => {
  const { error, chunks } = await attempt(fileOf(content), { onError: 'skip' });
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
  expect(chunks).toEqual([]);
});

test.each([
  ['an unknown Pajek section', '*Vertices 3\n*Ties\n1 2\n', /line 2: unknown Pajek section/],
  ['two Pajek networks', '*Vertices 3\n*Edges\n1 2\n*Vertices 2\n', /line 4: a second network/],
])('does not skip %s as a bad line', async (_, content, message) => {
  const { error } = await attempt(fileOf(content), { onError: 'skip' });
  expect(error.message).toMatch(message);
});

test.each([
  ['foo bar\n1 2\n', { header: true }, '1-2'],
  ['from,to\nto,be\n', { header: false }, 'from-to to-be'],
  ['a;b|c\n', { delimiter: '|' }, 'a;b-c'],
  ['a:b\n', { delimiter: ':' }, 'a-b'],
  ['a b\tc\n', { inputFormat: 'tsv' }, 'a b-c'],
  ['3 3\n2 3\n1 3\n1 2\n', { inputFormat: 'edges' }, '3-3 2-3 1-3 1-2'],
  ['3 3\n2 3\n1 3\n1 2\n', { inputFormat: 'metis' }, '1-2 1-3 2-1 2-3 3-1 3-2'],
  ['%%MatrixMarket\n2 3 1\n1 3\n', { inputFormat: 'edges', header: true }, '1-3'],
  ['9 8 1 2\n', { sourceColumn: 4, targetColumn: 3 }, '2-1'],
  ['Title\nx,P,q\n0,1,2\n', { sourceColumn: 'p', targetColumn: 'q' }, '1-2'],
  ['source,target,via\n1,2,3\n', { sourceColumn: 'via' }, '3-2'],
  ['source,target,via\n1,2,3\n', { targetColumn: 'via' }, '1-3'],
  ['source,target\n1,2\n', { sourceColumn: 'target' }, '2-1'],
  ['# p q r\n1 2 3\n', { sourceColumn: 'r', targetColumn: 'p' }, '3-1'],
  ['{"a":{"n":1},"b":2,"c":3}\n', { sourceColumn: 'a.n', targetColumn: 'c' }, '1-3'],
  [latin1('\xc3\xa9 a\n'), { encoding: 'windows-1252' }, 'Ã©-a'],
  [latin1('\xe4\xe0 a\n'), { encoding: 'windows-1251' }, 'да-a'],
])('flags override detection: %j with %j', async (content, options, edges) => {
  expect((await read(fileOf(content), options)).edges).toBe(edges);
});

test('a column that is not there is named, with those that are', async () => {
  const { error } = await attempt(fileOf('p,q\n1,2\n'), { sourceColumn: 'user' });
  expect(error.message).toMatch(/no column "user" for --source-column; the columns are "p", "q"/);
});

test.each([{ inputFormat: 'dot' }, { delimiter: 'ab' }, { encoding: 'shift_jis' }])(
  '%j is wrong usage',
  async (options) => {
    expect((await attempt(fileOf('1 2\n'), options)).error).toBeInstanceOf(UsageError);
  },
);

test('what was detected is said in one line', async () => {
  const file = fileOf(gzipSync('Title\nTarget;Source\n1;2\n'));
  expect((await read(file)).notices).toEqual([
    `${file}: semicolon-separated edge list, gzip, header on line 2, edges from "Source" to "Target"`,
  ]);
});

test('a name ending in .graph settles METIS, unless the lines deny it', async () => {
  expect((await read(fileOf('3 3\n2 3\n1 3\n1 2\n', 'a.graph'))).declared).toEqual([1, 2, 3]);
  expect((await read(fileOf('3 1\n1 2\n2 3\n', 'a.graph'))).edges).toBe('3-1 1-2 2-3');
});

test('fewer entries than the header promises are warned of', async () => {
  const { said } = await read(fileOf('%%MatrixMarket\n3 3 2\n1 2\n'));
  expect(said).toMatch(/promises 2 entries, but there are 1/);
});

test.each([
  ['+ 1 2\n+ 2 3\n- 1 2\n', {}, /--op-column 1/],
  ['(1, 2)\n(2, 3)\n', {}, /brackets/],
  ['[1, 2],\n[2, 3],\n[3, 1]\n', {}, /brackets/],
  ['src,dst,time\n1,2,202401011200\n', { needsTimes: true }, /ambiguous/],
])(
  'refuses %j, whose columns are not what they would be taken for',
  async (text, options, cause) => {
    await expect(read(fileOf(text), options)).rejects.toThrow(cause);
  },
);
