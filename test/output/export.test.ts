import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { parse } from 'csv-parse/sync';
import { XMLParser, XMLValidator } from 'fast-xml-parser';
import { expect, test } from 'vitest';
import { responsibleTriangles } from '../../src/library/vertices.js';
import { listVertices } from '../../src/analysis/vertices.js';
import { exportEdges, exportParquet } from '../../src/output/export/edges.js';
import { exportGraphml } from '../../src/output/export/graphml.js';
import { exportNeo4j } from '../../src/output/export/neo4j.js';
import { exportSqlite } from '../../src/output/export/sqlite.js';
import { allRows, graphWithHubs, naiveTriangles } from '../analysis/graphs.js';
import { NaiveGraph } from '../support/naive-graph.js';
import { scratch } from '../support/program.js';
import { AWKWARD_IDS } from './awkward-ids.js';

const after = (i) => AWKWARD_IDS[i % AWKWARD_IDS.length];
const awkwardGraph = new NaiveGraph([
  ...AWKWARD_IDS.flatMap((id, i) => [1, 2].map((step) => [id, after(i + step)])),
  ['alone', 'alone'],
]);
const band = new NaiveGraph(
  Array.from({ length: 9000 }, (_, i) => [i % 3000, (i % 3000) + 1 + Math.floor(i / 3000)]),
);
const GRAPHS = [
  ['awkward ids', awkwardGraph],
  ['several pages', band],
  ['an empty graph', new NaiveGraph()],
];

async function contentOf(graph) {
  const snapshot = graph.snapshot();
  const responsible = await allRows(responsibleTriangles(snapshot));
  const vertices = await allRows(listVertices(snapshot, { core: true }));
  const place = new Map(graph.ids().map((id, i) => [id, i]));
  const edges = graph.ids().flatMap((u) =>
    [...graph.neighbors.get(u)]
      .filter((v) => place.get(v) > place.get(u))
      .sort((v, w) => place.get(v) - place.get(w))
      .map((v) => [u, v]),
  );
  return {
    snapshot,
    vertices: vertices.map((row, v) => [...Object.values(row), responsible[v].triangles]),
    edges,
    triangles: naiveTriangles(graph).map((row) => Object.values(row)),
  };
}

test('numbers go out bare, each edge once, and isolated vertices can be kept', async () => {
  const out = join(scratch(), 'edges');
  const graph = new NaiveGraph([
    [10, 2],
    [2, 10],
    [2, 1],
    [5, 5],
  ]).structure();
  expect(await exportEdges(graph, { out })).toEqual([expect.stringContaining('--isolated')]);
  expect(readFileSync(out, 'utf8')).toBe('1\t2\n2\t10\n');
  expect(await exportEdges(graph, { out, isolated: true })).toEqual([]);
  expect(readFileSync(out, 'utf8')).toBe('1\t2\n2\t10\n5\t5\n');
});

test.each(GRAPHS)('sqlite: %s', async (_, graph) => {
  const { snapshot, ...tables } = await contentOf(graph);
  const folder = scratch();
  await exportSqlite(snapshot, { out: join(folder, 'out'), triangles: true });
  expect(readdirSync(folder)).toEqual(['out']);
  const database = new Database(join(folder, 'out'), { readonly: true });
  for (const [table, rows] of Object.entries(tables)) {
    expect(database.prepare(`SELECT * FROM ${table}`).raw().all()).toEqual(rows);
  }
  database.close();
});

test.each(GRAPHS)('neo4j: %s', async (_, graph) => {
  const { snapshot, vertices, edges, triangles } = await contentOf(graph);
  const out = join(scratch(), 'import');
  const advice = await exportNeo4j(snapshot, { out, triangles: true });
  const rowsOf = (name) => parse(readFileSync(join(out, name)), { from: 2 });
  expect(rowsOf('vertices.csv')).toEqual(vertices.map((row) => [...row.map(String), 'Vertex']));
  expect(rowsOf('edges.csv')).toEqual(edges.map((edge) => [...edge, 'EDGE']));
  expect(rowsOf('triangles.csv')).toEqual(triangles.map((_, i) => [String(i), 'Triangle']));
  expect(rowsOf('corners.csv')).toEqual(
    triangles.flatMap((ids, i) => ids.map((id) => [String(i), id, 'CORNER'])),
  );
  expect(advice.join().includes('--multiline-fields')).toBe(graph === awkwardGraph);
});

test('neo4j: the advice and the manual give one command, and say what database it needs', async () => {
  const out = join(scratch(), 'import');
  const advice = await exportNeo4j(new NaiveGraph([[1, 2]]).snapshot(), { out, triangles: true });
  const page = readFileSync('docs/export.md', 'utf8')
    .replace(/\\?\n */g, ' ')
    .replace(/ +/g, ' ');
  const command = advice.find((line) => line.startsWith('neo4j-admin'));
  expect(command).not.toContain('--overwrite');
  expect(page).toContain(command);
  for (const text of [advice.join(' '), page]) {
    expect(text).toMatch(/empty or does not exist yet.*--overwrite-destination=true.{0,20}deletes/);
  }
});

test.each(GRAPHS)('graphml: %s', async (_, graph) => {
  const { snapshot, vertices, edges } = await contentOf(graph);
  const out = join(scratch(), 'out');
  expect(await exportGraphml(snapshot, { out })).toHaveLength(graph === awkwardGraph ? 1 : 0);
  const text = readFileSync(out, 'utf8');
  expect(XMLValidator.validate(text)).toBe(true);
  expect(text).not.toMatch(/[^\n -\ufffd]|&#(?:[0-8]|1[124-9]|2\d|3[01]);/);

  const { node = [], edge = [] } = new XMLParser({
    ignoreAttributes: false,
    attributeNamePrefix: '',
    processEntities: false,
    trimValues: false,
    isArray: (name) => name === 'node' || name === 'edge',
  }).parse(text).graphml.graph;
  const idOf = (spelling) =>
    spelling
      .replace(/&#(\d+);/g, (_, code) => String.fromCodePoint(code))
      .replace(/\\u[0-9a-f]{4}/g, (escape) => JSON.parse(`"${escape}"`));
  const figuresOf = (data) => data.map((figure) => Number(figure['#text']));
  expect(node.map(({ id, data }) => [idOf(id), ...figuresOf(data)])).toEqual(vertices);
  expect(edge.map(({ source, target }) => [idOf(source), idOf(target)])).toEqual(edges);
});

test.each([exportEdges, exportParquet, exportGraphml, exportSqlite, exportNeo4j])(
  'an abort in mid-file leaves nothing: %o',
  async (write) => {
    const folder = scratch();
    const controller = new AbortController();
    const snapshot = graphWithHubs(200, 60_000).structure();
    const onProgress = (_, total) => {
      if (total === snapshot.neighbors.length) controller.abort(new Error('stop'));
    };
    const options = { out: join(folder, 'out'), signal: controller.signal, onProgress };
    const triangles = new Float64Array(snapshot.vertexCount);
    await expect(write({ ...snapshot, triangles }, options)).rejects.toThrow('stop');
    expect(readdirSync(folder)).toEqual([]);
  },
);
