import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { edgesByTruss, listEdges } from '../../src/analysis/edges/edges.js';
import { openStructure } from '../../src/cli/open-graph.js';
import { UnknownVertexError, UsageError } from '../../src/errors.js';
import { largeGraph } from '../links/graphs.js';
import { NaiveGraph } from '../support/naive-graph.js';
import { run, scratch } from '../support/program.js';
import { dataFile, describeWithData } from '../support/public-data.js';
import { allRows, graphAndIds, graphWithHubs, smallGraph } from './graphs.js';

/** By the definition: the k-truss is what stays when edges in fewer than k - 2 triangles go. */
function naiveEdges(graph: NaiveGraph) {
  const ids = graph.ids();
  const place = new Map(ids.map((id, i) => [id, i]));
  const left = new Map(ids.map((id) => [id, new Set(graph.neighbors.get(id))]));
  const trianglesOn = ({ u, v }) => {
    const [few, many] = [left.get(u), left.get(v)].sort((a, b) => a.size - b.size);
    return [...few].filter((w) => many.has(w)).length;
  };
  const rows = ids.flatMap((u) =>
    [...left.get(u)]
      .filter((v) => place.get(u) < place.get(v))
      .sort((v, w) => place.get(v) - place.get(w))
      .map((v) => ({ u, v, triangles: trianglesOn({ u, v }), truss: 0 })),
  );
  for (let k = 3, standing = rows; standing.length > 0;) {
    const weak = standing.filter((row) => trianglesOn(row) < k - 2);
    for (const row of weak) {
      row.truss = k - 1;
      left.get(row.u).delete(row.v);
      left.get(row.v).delete(row.u);
    }
    standing = standing.filter((row) => row.truss === 0);
    if (weak.length === 0) k++;
  }
  return rows;
}

const edgesOf = (graph, options) => allRows(listEdges(graph.structure(), options));
const holds = (numRuns, ...args) => fc.assert(fc.asyncProperty(...args), { seed: 19, numRuns });
const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined });

/** Overlapping groups of any density, so that there are many levels and lists get swept. */
const groups = fc
  .array(fc.tuple(fc.nat(40), fc.integer({ min: 3, max: 45 }), fc.integer({ min: 2, max: 10 })), {
    minLength: 1,
    maxLength: 4,
  })
  .map((shapes) => {
    const graph = new NaiveGraph();
    for (const [first, size, tenths] of shapes) {
      for (let u = first; u < first + size; u++) {
        for (let v = first; v < u; v++) {
          if ((Math.imul(u * 97 + v, 0x9e3779b1 + u * v) >>> 8) % 10 < tenths)
            graph.add(`${u}`, `${v}`);
        }
      }
    }
    return graph;
  });

describe("edges' figures equal a naive peeling's", () => {
  const check = async (graph) => {
    expect(await edgesOf(graph, { truss: true })).toEqual(naiveEdges(graph));
  };

  test('on small graphs', () => holds(150, smallGraph, check));
  test('on overlapping groups', () => holds(25, groups, check));
  test('around hubs', () => check(graphWithHubs(3000, 20_000)));

  test('when filtered and ranked', () => {
    const choices = fc.record({
      minTriangles: maybe(fc.nat(4)),
      minTruss: maybe(fc.nat(5)),
      by: fc.constantFrom(undefined, 'triangles', 'truss'),
      top: maybe(fc.integer({ min: 1, max: 30 })),
    });
    return holds(150, graphAndIds, fc.boolean(), choices, async ([graph, ids], names, choice) => {
      const { minTriangles = 0, minTruss = 0, top, by = top && 'triangles' } = choice;
      const options = { ...choice, vertices: names ? ids : undefined };
      const chosen = naiveEdges(graph)
        .filter(({ u, v }) => !names || ids.includes(u) || ids.includes(v))
        .filter((row) => row.triangles >= minTriangles && row.truss >= minTruss);
      const hasTruss = by === 'truss' || choice.minTruss !== undefined;
      const ranked = chosen.toSorted((a, b) => (by ? b[by] - a[by] : 0)).slice(0, top);
      expect(await edgesOf(graph, options)).toEqual(
        ranked.map((row) => (hasTruss ? row : { ...row, truss: undefined })),
      );
      const numbers = [...new Set(chosen.map((row) => row.truss))].sort((a, b) => a - b);
      expect(
        await edgesByTruss(graph.structure(), { ...options, by: undefined, top: undefined }),
      ).toEqual(
        numbers.map((truss) => ({
          truss,
          edges: chosen.filter((row) => row.truss === truss).length,
        })),
      );
    });
  });
});

// Members are 2^17 apart, so that they all want one cell of a thread's marks.
test('cliques of known truss, among vertices that share their marks', async () => {
  const sizes = [3, 4, 5, 6, 7];
  const graph = largeGraph(7 * 2 ** 17, (add) => {
    for (const size of sizes) {
      for (let i = 0; i < size; i++)
        for (let j = 0; j < i; j++) add(size + i * 2 ** 17, size + j * 2 ** 17);
    }
  });
  expect(await edgesByTruss(graph)).toEqual(
    sizes.map((truss) => ({ truss, edges: (truss * (truss - 1)) / 2 })),
  );
});

describe('a book whose spine has more triangles than a round has room for', () => {
  const pages = 300_000;
  // The spine and two pages make a clique of four, and there is one of five beside it.
  const graph = largeGraph(pages + 7, (add) => {
    add(0, 1);
    add(2, 3);
    for (let page = 2; page < pages + 2; page++) for (const end of [0, 1]) add(end, page);
    for (let i = 2; i < 7; i++) for (let j = 2; j < i; j++) add(pages + i, pages + j);
  });

  test.each([1, 3])('on %i threads, with progress', async (threads) => {
    const shares = [];
    const onProgress = (done, total) => shares.push(done / total);
    expect(await edgesByTruss(graph, { threads, onProgress })).toEqual([
      { truss: 3, edges: 2 * pages - 4 },
      { truss: 4, edges: 6 },
      { truss: 5, edges: 10 },
    ]);
    expect(shares).toEqual(shares.toSorted((a, b) => a - b));
    expect(shares.at(-1)).toBe(1);
    expect(await allRows(listEdges(graph, { threads, top: 1 }))).toEqual([
      { u: '0', v: '1', triangles: pages },
    ]);
  });

  test('stops at a signal', async () => {
    const controller = new AbortController();
    const onProgress = () => controller.abort(new Error('enough'));
    await expect(edgesByTruss(graph, { signal: controller.signal, onProgress })).rejects.toThrow(
      'enough',
    );
  });
});

test('what makes no sense is refused', async () => {
  const graph = new NaiveGraph([[7, 8]]);
  for (const wrong of [{ by: 'degree' }, { top: 0 }, { minTruss: -1 }, { minTriangles: 0.5 }]) {
    await expect(edgesOf(graph, wrong)).rejects.toThrow(UsageError);
  }
  await expect(edgesOf(graph, { vertices: ['9'] })).rejects.toThrow(UnknownVertexError);
});

test('the command reads a file or a checkpoint', async () => {
  const cwd = scratch({ 'g.txt': '1 2\n1 3\n2 3\n2 4\n3 4\n4 =5\n' });
  const printed = async (line) =>
    (await run([...line.split(' '), '--format', 'csv'], { cwd })).stdout;
  await printed('ingest g.txt');
  expect(
    await Promise.all(
      ['edges g.txt --truss --top 2', 'edges g.txt.db --vertex 4', 'edges g.txt.db --by-truss'].map(
        printed,
      ),
    ),
  ).toEqual([
    'u,v,triangles,truss\n2,3,2,3\n1,2,1,3\n',
    "u,v,triangles\n2,4,1\n3,4,1\n4,'=5,0\n",
    'truss,edges\n2,1\n3,5\n',
  ]);
  expect((await run(['edges', 'g.txt', '--by-truss', '--top', '1'], { cwd })).code).toBe(2);
});

describeWithData('public graphs', () => {
  test('have the reference truss numbers, on any number of threads', async () => {
    const references = JSON.parse(readFileSync(dataFile('reference/truss.json'), 'utf8'));
    for (const [name, { mostTrianglesOnAnEdge, edgesByTruss: wanted }] of Object.entries(
      references,
    )) {
      const graph = await openStructure(dataFile(`graphs/${name}`), { quiet: true });
      for (const threads of [1, 3]) {
        const rows = await edgesByTruss(graph, { threads });
        expect(Object.fromEntries(rows.map(({ truss, edges }) => [truss, edges]))).toEqual(wanted);
      }
      const [most] = await allRows(listEdges(graph, { top: 1 }));
      expect(most.triangles).toBe(mostTrianglesOnAnEdge);
    }
  });
});
