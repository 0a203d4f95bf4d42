import fc from 'fast-check';
import { expect, test } from 'vitest';
import { clusteringByDegree, clusteringSummary } from '../../src/analysis/clustering.js';
import { NaiveGraph } from '../support/naive-graph.js';
import { smallGraph } from './graphs.js';

const meanOf = (rows) =>
  expect.closeTo(rows.reduce((sum, row) => sum + row.clustering, 0) / (rows.length || 1), 13);

test("the summary repeats the snapshot's totals and adds the other convention", () =>
  fc.assert(
    fc.property(smallGraph, (graph) => {
      const snapshot = graph.snapshot();
      const { vertices, averageClustering, transitivity } = snapshot.totals;
      expect(clusteringSummary(snapshot)).toEqual({
        vertices,
        averageClustering,
        averageClusteringDegree2Plus: meanOf(graph.rows().filter((row) => row.degree >= 2)),
        transitivity,
      });
    }),
    { seed: 1 },
  ));

test('clustering by degree agrees with the naive twin', () =>
  fc.assert(
    fc.property(smallGraph, (graph) => {
      const rows = graph.rows();
      const degrees = [...new Set(rows.map((row) => row.degree))].sort((a, b) => a - b);
      expect(clusteringByDegree(graph.snapshot())).toEqual(
        degrees.map((degree) => {
          const group = rows.filter((row) => row.degree === degree);
          return { degree, vertices: group.length, averageClustering: meanOf(group) };
        }),
      );
    }),
    { seed: 2 },
  ));

test.each([[[]], [[[1, 2]]]])('no vertex of degree 2 gives 0, not NaN: %j', (pairs) => {
  expect(clusteringSummary(new NaiveGraph(pairs).snapshot()).averageClusteringDegree2Plus).toBe(0);
});
