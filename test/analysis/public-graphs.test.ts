import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { clusteringSummary } from '../../src/analysis/clustering.js';
import { componentsPerVertex, listComponents } from '../../src/analysis/components.js';
import { responsibleCounts, triangleTriples } from '../../src/analysis/triangles.js';
import { listVertices } from '../../src/analysis/vertices.js';
import { openSnapshot } from '../../src/cli/open-graph.js';
import { dataFile, describeWithData, expected } from '../support/public-data.js';
import { allRows } from './graphs.js';

/** Listing the two largest graphs' triangles as well would take seconds. */
const MAX_LISTED = 5e6;

const open = (name) => openSnapshot(dataFile(name), { quiet: true });

/** Compares one column with a file of `vertex value` lines from another system. */
function expectColumn(rows, column, name) {
  const bytes = readFileSync(dataFile(`reference/${name}`));
  const lines = String(name.endsWith('.gz') ? gunzipSync(bytes) : bytes)
    .trim()
    .split('\n');
  const values = new Map(lines.map((line) => line.trim().split(/\s+/)));
  expect(rows).toHaveLength(values.size);
  const isRight = (row) => Math.abs(row[column] - values.get(row.vertex)) < 1e-12;
  expect(rows.filter((row) => !isRight(row))).toEqual([]);
}

describeWithData('public graphs', () => {
  test.each(Object.keys(expected))('%s', async (name) => {
    const answers = expected[name];
    const snapshot = await open(name);
    expect(clusteringSummary(snapshot)).toMatchObject({
      vertices: answers.vertices,
      averageClustering: expect.closeTo(answers.averageClustering, 12),
      transitivity: expect.closeTo(answers.transitivity, 12),
    });
    expect(await allRows(listComponents(snapshot))).toHaveLength(answers.components);
    const [deepest] = await allRows(listVertices(snapshot, { top: 1, by: 'core' }));
    expect(deepest.core).toBe(answers.maxCore);

    if (answers.triangles > MAX_LISTED) return;

    // The listing must account for exactly the counts that the engine found by other means.
    const left = snapshot.triangles.slice();
    for await (const triples of triangleTriples(snapshot, undefined, {})) {
      for (let i = 0; i < triples.length; i++) left[triples[i]]--;
    }
    expect(left.findIndex((count) => count !== 0)).toBe(-1);
    const counts = await responsibleCounts(snapshot, undefined, { order: 'degree' });
    expect(counts.reduce((sum, count) => sum + count, 0)).toBe(answers.triangles);
  });

  test("facebook_combined's published figures", async () => {
    const snapshot = await open('graphs/facebook_combined.txt');
    expect(clusteringSummary(snapshot).averageClustering).toBeCloseTo(0.6055467186200862, 13);
    expect(await allRows(listVertices(snapshot, { vertices: ['1084', '3558'] }))).toMatchObject([
      { degree: 15, triangles: 73 },
      { degree: 38, triangles: 287 },
    ]);
  });

  test('p2p-31, vertex by vertex', async () => {
    const rows = await allRows(listVertices(await open('formats/p2p-31.e.parquet')));
    expectColumn(rows, 'clustering', 'p2p-31-LCC.gz');
    expectColumn(rows, 'triangles', 'graphscope-p2p-31-triangles.gz');
  });

  test("Graphalytics' example, vertex by vertex", async () => {
    const snapshot = await open('reference/example-undirected.e');
    expectColumn(await allRows(listVertices(snapshot)), 'clustering', 'example-undirected-LCC');
    expectColumn(
      await allRows(componentsPerVertex(snapshot)),
      'component',
      'example-undirected-WCC',
    );
  });
});
