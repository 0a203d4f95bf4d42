// Small questions to a graph in mid-ingest, from the library and over HTTP.
import fc from 'fast-check';
import { lastValueFrom, tap } from 'rxjs';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { Graph, clusteringByDegree, clusteringSummary, countCliques } from '../../src/index.js';
import { emitEvery, fromPairs, listVertices, rankLinks } from '../../src/index.js';
import { TimeShare } from '../../src/server/time-share.js';
import { liveGraph, randomPairs, serve } from '../server/support.js';
import { feeds, pairsOf } from '../support/feeds.js';
import { counted } from '../support/pipeline.js';
import { choices, outcomeOf, questionsOf, windows } from './questions.js';

describe('the library', () => {
  it("answers as of the subscriber's report, however late the rows are read", () =>
    fc.assert(
      fc.asyncProperty(
        feeds({ removals: true, times: true, maxLength: 200 }),
        windows,
        choices,
        async (records, window, choice) => {
          const graph = new Graph({ window });
          const questions = [
            ...questionsOf(records, choice).slice(0, -1),
            ...[clusteringSummary, clusteringByDegree].map((ask) => ({ ask })),
          ];
          const snapshots = vi.spyOn(graph, 'snapshot');
          const asked = [];
          const askAll = () => {
            // A promise is under way already, and its refusal must not go unhandled.
            const results = questions
              .map(({ ask }) => ask(graph))
              .map((it) => (it.then ? outcomeOf(it) : it));
            expect(snapshots).toHaveBeenCalledTimes(asked.length);
            asked.push([results, graph.snapshot()]);
          };
          const batches = counted(fromPairs(pairsOf(records)), graph);
          await lastValueFrom(batches.pipe(emitEvery(70), tap(askAll)));
          for (const [results, snapshot] of asked) {
            for (const [i, { ask }] of questions.entries())
              expect(await outcomeOf(results[i])).toEqual(await outcomeOf(ask(snapshot)));
          }
        },
      ),
      { numRuns: Number(process.env.FEEDS ?? 40), seed: 15 },
    ));

  it('reads only the lists around the vertex', async () => {
    const graph = liveGraph(Array.from({ length: 5000 }, (_, v) => [v, v + 1]));
    const lists = vi.spyOn(graph.adjacency, 'neighbors');
    const rows = await outcomeOf(rankLinks(graph, { score: 'jaccard', vertices: ['9'] }));
    expect(rows.map(({ v }) => v)).toEqual(['7', '11']);
    const read = new Set(lists.mock.calls.map(([vertex]) => graph.ids.idOf(vertex)));
    expect(read).toEqual(new Set(['8', '9', '10']));
  });

  it('takes a snapshot for a question of the whole graph', async () => {
    const graph = liveGraph(randomPairs(20, 100));
    for (const ask of [
      (it) => countCliques(it, { size: 3 }),
      (it) => rankLinks(it, { score: 'jaccard' }),
      (it) => listVertices(it, { vertices: ['3'], core: true }),
    ]) {
      const rows = await outcomeOf(ask(graph));
      expect(rows.length).toBeGreaterThan(0);
      expect(rows).toEqual(await outcomeOf(ask(graph.snapshot())));
    }
  });
});

describe('the live server', () => {
  it("takes no snapshot for the dashboard, nor for a hub's question", async () => {
    const star = Array.from({ length: 70_000 }, (_, leaf) => ['hub', leaf]);
    const graph = liveGraph([...star, ...randomPairs(3000, 4000), ['a', 'b'], ['b', 'c']]);
    // Stands for a graph so large that the hub's surroundings are a small part of it.
    graph.adjacency.edgeCount *= 10;
    const snapshots = vi.spyOn(graph, 'snapshot');
    const { request, json } = await serve(graph);
    for (const path of [
      'clustering?byDegree',
      'vertices?top=6&by=clustering',
      ...['a', 'hub'].flatMap((vertex) => [
        `neighborhood?vertex=${vertex}`,
        `links?vertex=${vertex}&score=preferential-attachment`,
        `cliques/maximal?vertex=${vertex}&limit=5`,
      ]),
    ]) {
      graph.add('c', `to ${path}`);
      const response = await request(`/api/${path}`);
      expect([response.status, Number(response.headers.get('X-Records'))], path).toEqual([
        200,
        graph.totals().records,
      ]);
    }
    expect(await json('/api/links?vertex=69999&score=common-neighbors&top=1')).toEqual([
      { u: '69999', v: '0', score: 1 },
    ]);
    expect(snapshots).not.toHaveBeenCalled();
  });

  it('keeps questions to their share of a busy thread', async () => {
    let now = 0;
    const clock = vi.spyOn(performance, 'now').mockImplementation(() => now);
    const load = vi.spyOn(performance, 'eventLoopUtilization').mockImplementation((before) => {
      if (before) now += 500;
      return { utilization: 1 };
    });
    onTestFinished(() => [clock, load].forEach((spy) => spy.mockRestore()));
    const share = new TimeShare(0.1);
    const { signal } = new AbortController();
    const askMany = () =>
      Promise.all(Array.from({ length: 50 }, () => share.run(async () => (now += 100), signal)));
    await askMany();
    expect((50 * 100) / now).toBeCloseTo(0.1, 1);

    load.mockImplementation(() => ({ utilization: 0 }));
    const before = now;
    await askMany();
    expect(now - before).toBe(50 * 100);
    await expect(share.run(async () => {}, AbortSignal.abort('gone'))).rejects.toBe('gone');
  });
});
