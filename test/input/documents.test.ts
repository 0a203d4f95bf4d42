// GraphML, GEXF, GML and JSON that is one document.
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../src/errors.js';
import { MAX_TOKEN_LENGTH } from '../../src/input/limits.js';
import { exportGraphml } from '../../src/output/export/graphml.js';
import { AWKWARD_IDS } from '../output/awkward-ids.js';
import { NaiveGraph } from '../support/naive-graph.js';
import { scratch } from '../support/program.js';
import { attempt, fileOf, read } from './support.js';
import { declaredIds, graphml } from './wholes.js';

const latin1 = (text) => Buffer.from(text, 'latin1');
const utf16 = (text) => Buffer.from(`\ufeff${text}`, 'utf16le');
const json = JSON.stringify;
const link = (source, target) => ({ source, target });
const gml = (nodes, edges = 'edge [ source 1 target 2 ]') =>
  `graph [\n${nodes.map((node) => `node [ ${node} ]\n`).join('')}${edges}\n]`;

test.each([
  // GraphML and GEXF
  ['a lone vertex', graphml('<node id="a"/><node id="7"/>'), 'a 7', ''],
  ['edges ahead of nodes', graphml('<edge source="a" target="b"/><node id="b"/>'), 'b', 'a-b'],
  ['spaces around =', graphml("<edge source = 'a>'\ntarget\n=\n'b'></edge>"), '', 'a>-b'],
  ['references', graphml('<node id="&lt;&amp;lt;&#x1F600;&#233;"/>'), '<&lt;😀é', ''],
  ["another writer's backslashes", graphml('<node id="\\u0041"/>'), '\\u0041', ''],
  [
    'prefixes',
    '<g:graphml xmlns:g="x"><g:graph><g:edge source="1" target="2"/></g:graph></g:graphml>',
    '',
    '1-2',
  ],
  [
    'nested graphs',
    graphml('<node id="a"><graph><node id="a::b"/><edge source="a::b" target="c"/></graph></node>'),
    'a a::b',
    'a::b-c',
  ],
  [
    'markup in data, comments and CDATA',
    graphml(
      '<node id="a"><data><größe/><node id="x"/><![CDATA[<node id="y"/>]]></data></node><!--<node id="z"/>-->',
    ),
    'a',
    '',
  ],
  [
    'a DTD whose entities no id uses',
    `\n<?xml version="1.0"?><!-- it's <b> --><!DOCTYPE graphml [<!ENTITY e "<i>x</i>">]>${graphml('<node id="a"><data>&e;</data></node>')}`,
    'a',
    '',
  ],
  [
    'a declared encoding',
    latin1(`<?xml version="1.0" encoding="windows-1251"?>${graphml('<node id="\xe4\xe0"/>')}`),
    'да',
    '',
  ],
  ['XML in UTF-16', utf16(graphml('<node id="é"/>')), 'é', ''],
  [
    'GEXF with a hierarchy and equal labels',
    `<gexf><graph><nodes><node id="0" label="x"><nodes><node id="1" label="x"/></nodes></node></nodes>
     <edges><edge source="0" target="1"><spells><spell start="1"/></spells></edge></edges></graph></gexf>`,
    '0 1',
    '0-1',
  ],
  // GML
  ['labels', gml(['id 1 label "a &#38; &quot;]"', 'label "é" id 2']), 'a & "] é', 'a & "]-é'],
  [
    'names',
    `Creator "x [ y"\nVersion 1\nlicence CC0\n${gml(['id 1 name "a"', 'id 2 name "b"'])}`,
    'a b',
    'a-b',
  ],
  ['labels that repeat', gml(['id 1 label "a"', 'id 2 label "a"']), '1 2', '1-2'],
  ['a missing label', gml(['id 1 label "2"', 'id 2']), '1 2', '1-2'],
  ['Latin-1 labels', latin1(gml(['id 1 label "\xe9"', 'id 2 label "\xe8"'])), 'é è', 'é-è'],
  [
    'inner lists, comments and edges first',
    '# made\ngraph[edge[source 01 target 2.0 graphics[source 9]]# ]\nnode[id 1 g[id 5]]node[id 2]]',
    '1 2',
    '1-2',
  ],
  // JSON
  ['links by id', json({ nodes: [{ id: 'a' }, { id: 2 }], links: [link('a', 2)] }), 'a 2', 'a-2'],
  [
    'pretty edges ahead of nodes',
    json({ edges: [link(1, 0)], graph: { x: [{}] }, nodes: [{ id: 1 }, { id: 0 }] }, null, 1),
    '1 0',
    '1-0',
  ],
  ['links by place', json({ nodes: [{ id: 1 }, { id: 2 }], links: [link(0, 1)] }), '1 2', '1-2'],
  [
    'links by place, with names that repeat',
    json({ nodes: [{ name: 'a' }, { name: 'a' }], links: [link(0, 1)] }),
    '0 1',
    '0-1',
  ],
  [
    'links by name',
    json({ nodes: [{ name: 'a' }, { name: 'b' }], links: [link('b', { name: 'a' })] }),
    'a b',
    'b-a',
  ],
  ['links without nodes', json({ links: [{ from: 'a', to: 'b' }] }), '', 'a-b'],
  [
    'tuples',
    json({ nodes: [{ id: [0, 1] }, { id: [1, 0] }], links: [link([0, 1], [1, 0])] }),
    '[0,1] [1,0]',
    '[0,1]-[1,0]',
  ],
  [
    'long numbers and NaN',
    '{"nodes":[{"id":9007199254740993},{"id":"NaN","x":NaN}],"links":[{"source":9007199254740993,"target":"NaN","w":-Infinity}]}',
    '9007199254740993 NaN',
    '9007199254740993-NaN',
  ],
  [
    'graphology',
    json({ nodes: [{ key: 'a' }], edges: [{ key: 'e', ...link('a', 'a') }] }),
    'a',
    'a-a',
  ],
  [
    'Cytoscape',
    json({ elements: { nodes: [{ data: { id: '1' } }], edges: [{ data: link(1, 1) }] } }),
    '1',
    '1-1',
  ],
  ["Cytoscape's flat list", json([{ data: { id: 'a' } }, { data: link('a', 'a') }]), 'a', 'a-a'],
  [
    'the JSON Graph Format',
    json({ graph: { nodes: { a: { label: 'x' }, b: {} }, edges: [link('a', 'b')] } }),
    'a b',
    'a-b',
  ],
  ['JSON in UTF-16', utf16(json({ nodes: ['é', 'b'], edges: [['é', 'b']] })), 'é b', 'é-b'],
  ['an array of objects', '[\n {"src": 1,\n "dst": 2},\n {"src": 2, "dst": 3}\n]\n', '', '1-2 2-3'],
  ['an array of pairs', '[[1,2],[2,3]]', '', '1-2 2-3'],
  ['an array with commas first', '[[1,2]\n,[2,3]\n]', '', '1-2 2-3'],
  // Lines that only look like the start of a document
  ['JSON Lines with lists', '{"src":1,"dst":2,"links":[3]}\n', '', '1-2'],
  ['JSON Lines of nodes', '[{"id":1},{"id":2}]\n[{"id":2},{"id":3}]\n', '', '1-2 2-3'],
  ['words of GML', 'version 1\ngraph theory\n', '', 'version-1 graph-theory'],
  ['ids in angle brackets', '<graphml> b\n<gexf> c\n', '', '<graphml>-b <gexf>-c'],
  ['comments like those of LGL', '# 1\n1 2\n1 3\n# 2\n2 3\n# 3\n3 4\n', '', '1-2 1-3 2-3 3-4'],
  ['numbered sections', '# 1\n2 3\n# 2\n1 3\n# 3\n4 3\n5 3\n', '', '2-3 1-3 4-3 5-3'],
])('reads %s', async (_, content, vertices, edges) => {
  const outcome = await read(fileOf(content));
  expect([declaredIds(outcome.chunks).join(' '), outcome.edges]).toEqual([vertices, edges]);
});

test('our own GraphML reads back with the same ids', async () => {
  const ids = [...AWKWARD_IDS, 'a\x01', 'a\\u0001', 'a\\u005cu0001', 'tab\tand\nbreak'];
  const graph = new NaiveGraph([...ids.slice(1).map((id, i) => [id, ids[i]]), ['alone', 'alone']]);
  const out = join(scratch(), 'graph');
  await exportGraphml(graph.snapshot(), { out });
  const { chunks, pairs } = await read(out);
  expect(declaredIds(chunks).sort()).toEqual([...graph.ids()].sort());
  expect(new NaiveGraph([...pairs, ['alone', 'alone']]).neighbors).toEqual(graph.neighbors);
});

const LAUGHS = Array.from({ length: 30 }, (_, i) => `<!ENTITY e${i + 1} "&e${i};&e${i};">`);

test.each([
  [
    'an entity in an id',
    `<!DOCTYPE graphml [<!ENTITY e0 "x">${LAUGHS.join('')}]>\n${graphml('<node id="&e30;"/>')}`,
    /line 2: the id "&e30;" uses an entity/,
  ],
  [
    'an external entity in an id',
    `<!DOCTYPE graphml [<!ENTITY e SYSTEM "other.txt">]>${graphml('<edge source="&e;" target="b"/>')}`,
    /uses an entity/,
  ],
  ['a stray &', graphml('<node id="a"><data>R&D</data></node><node id="b;"/>'), /not well formed/],
  ['a hyperedge', graphml('\n\n<hyperedge/>'), /line 3: hyperedges/],
  ['a graph in another file', graphml('<locator href="x"/>'), /never fetched/],
  ['two graphs in GraphML', '<graphml><graph/><graph/></graphml>', /second graph/],
  ['two documents', graphml('') + graphml(''), /not well formed/],
  ['an edge out of place', '<gexf><graph><edge/></graph></gexf>', /does not belong/],
  ['a node without an id', graphml('<node/>'), /id of a node is missing/],
  ['bytes that are not UTF-8', latin1(graphml('<node id="\xe9"/>')), /--encoding/],
  ['an unknown encoding', `<?xml version="1.0" encoding="x"?>${graphml('')}`, /unknown encoding/],
  ['other XML', '<?xml version="1.0"?>\n<graph><node/></graph>', /an XML document/],
  ['deep XML', graphml('<a>'.repeat(300)), /limit of 256/],
  ['deep GML', `graph [ ${'a [ '.repeat(300)}`, /limit of 256/],
  ['deep JSON', `{"nodes":[${'['.repeat(300)}`, /limit of 256/],
  ['two graphs in GML', 'graph [ ]\ngraph [ ]', /line 2: a second graph/],
  ['a nested graph in GML', gml(['id 1 graph [ node [ id 2 ] ]']), /nested graphs/],
  ['one id twice in GML', gml(['id 1', 'id 1']), /line 3: .*two nodes have the id "1"/],
  ['ids that would merge', json({ nodes: [{ id: 5 }, { id: '5' }], links: [] }), /would merge/],
  ['two lists of edges', json({ links: [link(1, 2)], edges: [link(2, 3)] }), /second list/],
  ['JSON without links', json({ nodes: [{ id: 1 }], adjacency: [[]] }), /no list of "links"/],
  ['links with unknown keys', json({ links: [{ p: 1, q: 2, r: 3 }] }), /--source-column/],
  ['neighbours under "edges"', json({ edges: { a: ['b', 'c'] } }), /neighbours/],
  ['a missing comma', '{"links":[\n[1,2]\n[2,3]]}', /line 3: not valid JSON/],
  ['a matrix in JSON', '[[0,1,1],[1,0,1],[1,1,0]]', /matrix/],
  ['two rows of ends in JSON', '[[0,1,2,3,4],[1,2,3,4,0]]', /two rows/],
  [
    'Graphviz after comments',
    '/* a\n b */\n// c\n# d\nstrict digraph "x y"\n{\n a -> b\n}',
    /Graphviz/,
  ],
  ['LGL', '# ash\nelm 2\nfir 2\n# elm\nfir 2\n', /LGL/],
  ['LGL without weights', '# 1\n2\n3\n# 2\n3\n', /LGL/],
  ['LGL of numbers', '# 0\n1 1\n2 1\n# 1\n2 1\n3 2\n# 2\n3 1\n', /LGL/],
  ['UCINET on several lines', 'DL\nN=3\nFORMAT = edgelist1\nDATA:\n1 2\n', /UCINET/],
  ['UCINET on one line', 'dl nr=2, nc=3\ndata:\n1 2\n', /UCINET/],
])('refuses %s, even when bad lines are skipped', async (_, content, message) => {
  const { error, pairs } = await attempt(fileOf(content), { onError: 'skip' });
  expect(error).toBeInstanceOf(InputError);
  expect([error.message, pairs]).toEqual([expect.stringMatching(message), []]);
});

test.each(['<graphml><!--', 'graph [ label "', '{"links":[],"a":"'])(
  'refuses an endless token after %s',
  async (start) => {
    const { error } = await attempt(fileOf(start + 'x'.repeat(MAX_TOKEN_LENGTH + 1)));
    expect(error.message).toMatch(/limit of 16 MiB/);
  },
);

describe.each([
  ['graphml', graphml('<edge source="1" target="2"/>\n\n\n<edge source="2"/>')],
  ['gml', gml(['id 1', 'id 2'], 'edge [ source 2 target 9 ]\nedge [ source 1 target 2 ]')],
  ['node-link', '{"nodes":[1,2],"links":[\n[1,2],\n\n[2,9]]}'],
])('%s', (format, content) => {
  test('an edge without a known end is a bad line', async () => {
    expect((await attempt(fileOf(content))).error.message).toMatch(/line 4: the target .*skip/);
    const { edges, skipped, said } = await read(fileOf(content), { onError: 'skip' });
    expect([edges, skipped, said]).toEqual(['1-2', 1, expect.stringMatching(/line 4: skipped/)]);
  });

  test('is refused wherever it is cut off', async () => {
    for (let length = 12; length < content.length; length++) {
      const { error } = await attempt(fileOf(content.slice(0, length)), { onError: 'skip' });
      expect(error?.message, content.slice(0, length)).toMatch(/is cut off/);
    }
  });

  test.each([
    [{ needsTimes: true }, /window/],
    [{ opColumn: 'op' }, /--op-column/],
    [{ sourceColumn: 2 }, /--source-column/],
    [{ twoSided: true }, /--two-sided/],
    [{ member: 'a' }, /--member/],
    [{ sheet: 'a' }, /--sheet/],
  ])('refuses %j', async (options, message) => {
    expect((await attempt(fileOf(content), options)).error.message).toMatch(message);
  });

  test('can be forced, and then refuses an edge list', async () => {
    const options = { inputFormat: format, onError: 'skip' };
    expect((await read(fileOf(content), options)).edges).toBe('1-2');
    expect((await attempt(fileOf('1 2\n2 3\n'), options)).error).toBeInstanceOf(InputError);
  });
});

test('flags name the keys of links, and let LGL be an edge list', async () => {
  const file = fileOf(json({ links: [{ p: 1, q: 2, r: 3 }] }));
  expect((await read(file, { sourceColumn: 'r', targetColumn: 'p' })).edges).toBe('3-1');
  const lgl = fileOf('# a\nb 2\n# b\nc 2\n');
  expect((await read(lgl, { inputFormat: 'edges' })).edges).toBe('b-2 c-2');
});
