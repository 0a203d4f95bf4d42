// Shapes that break simple implementations: huge counts, hubs, wide cliques and endless roots.
import { describe, expect, test } from 'vitest';
import {
  countCliques,
  countCliquesPerVertex,
  countMaximalCliques,
  largestClique,
  maximalCliques,
} from '../../src/analysis/cliques/index.js';
import { TermSum } from '../../src/analysis/cliques/sums.js';
import { shared } from '../../src/graph/memory/shared-memory.js';
import { binomial, collect, randomGraph } from './naive-cliques.js';

/** Vertices 0 to n - 1. `around(v, add)` names v's neighbours in rising order. */
function structureOf(vertexCount, room, around) {
  const offsets = shared(Int32Array, vertexCount + 1);
  const neighbors = shared(Int32Array, room);
  let end = 0;
  for (let v = 0; v < vertexCount; v++) {
    around(v, (w) => (neighbors[end++] = w));
    offsets[v + 1] = end;
  }
  const integers = new Int32Array(vertexCount).map((_, v) => v);
  const ids = { integers, text: new Uint8Array(0), textOffsets: new Uint32Array(1) };
  return { vertexCount, offsets, neighbors, ids };
}

const completeExcept = (n, isMissing = () => false) =>
  structureOf(n, n * n, (v, add) => {
    for (let w = 0; w < n; w++) if (w !== v && !isMissing(v, w)) add(w);
  });

/** Complete but for `parts` triples, so it has 3^parts maximal cliques. */
const moonMoser = (parts) => completeExcept(3 * parts, (u, v) => u % parts === v % parts);

const sizesFrom3 = (most) => Array.from({ length: most - 2 }, (_, i) => i + 3);

describe('counts are exact past 2^64', () => {
  test('in total', async () => {
    expect(await countCliques(completeExcept(200))).toEqual(
      sizesFrom3(200).map((size) => ({ size, count: binomial(200, size) })),
    );
  });

  test('for each vertex', async () => {
    const graph = completeExcept(72);
    const rows = (sizes) =>
      [...graph.ids.integers].flatMap((v) =>
        sizes.map((size) => ({ vertex: String(v), size, count: binomial(71, size - 1) })),
      );
    expect(await collect(countCliquesPerVertex(graph))).toEqual(rows(sizesFrom3(72)));
    expect(await collect(countCliquesPerVertex(graph, { size: 36 }))).toEqual(rows([36]));
  });

  test('when a single term passes 2^53', () => {
    const sum = new TermSum();
    for (let i = 0; i < 3; i++) sum.add(3, 0, Number.MAX_SAFE_INTEGER);
    expect(sum.expand(3)[3]).toBe(3n * (2n ** 53n - 1n));
  });
});

test('a clique of 1500 that lacks three edges', async () => {
  const graph = completeExcept(1500, (u, v) => u + v === 1499 && Math.min(u, v) < 3);
  expect(await countMaximalCliques(graph)).toEqual([{ size: 1497, count: 8n }]);
  expect((await largestClique(graph)).size).toBe(1497);
  expect(await countCliques(graph, { size: 3 })).toEqual([
    { size: 3, count: binomial(1500, 3) - 3n * 1498n },
  ]);
});

test('a wheel with a hub of 300,000 neighbours', async () => {
  const rim = 300_000;
  const graph = structureOf(rim + 1, 4 * rim, (v, add) => {
    if (v === rim) for (let w = 0; w < rim; w++) add(w);
    else if (v === 0) [1, rim - 1, rim].forEach(add);
    else if (v === rim - 1) [0, v - 1, rim].forEach(add);
    else [v - 1, v + 1, rim].forEach(add);
  });
  const triangles = [{ size: 3, count: BigInt(rim) }];
  expect(await countCliques(graph)).toEqual(triangles);
  expect(await countMaximalCliques(graph)).toEqual(triangles);
  expect(await countMaximalCliques(graph, { vertex: '7' })).toEqual([{ size: 3, count: 2n }]);
});

test('results and their order do not depend on the threads', async () => {
  const results = async (threads) => [
    await countCliques(randomGraph(170, 0.5, 1).structure(), { threads }),
    await collect(countCliquesPerVertex(randomGraph(130, 0.5, 2).structure(), { threads })),
    await largestClique(randomGraph(150, 0.88, 3).structure(), { threads }),
    (await collect(maximalCliques(randomGraph(160, 0.5, 4).structure(), { threads })))
      .map(({ vertices }) => vertices.join(' '))
      .join(),
  ];
  expect(await results(3)).toEqual(await results(1));
});

describe('on a graph with 3^40 maximal cliques', () => {
  const graph = moonMoser(40);

  test('listing gives bounded pages, and ends when its reader does', async () => {
    let pages = 0;
    for await (const page of maximalCliques(graph, { threads: 2 })) {
      expect(page.length * 40).toBeLessThan(100_000);
      if (++pages === 20) break;
    }
    expect(pages).toBe(20);
  });

  test.each([
    ['counting', countCliques],
    ['counting the maximal cliques', countMaximalCliques],
  ])('an abort stops %s', async (_, count) => {
    const signal = AbortSignal.timeout(80);
    await expect(count(graph, { signal, threads: 2 })).rejects.toHaveProperty(
      'name',
      'TimeoutError',
    );
  });
});
