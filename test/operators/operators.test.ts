import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Subject, concat, delay, lastValueFrom, of, tap, throwError, toArray } from 'rxjs';
import { describe, expect, it } from 'vitest';
import {
  Graph,
  InputError,
  UnknownVertexError,
  UsageError,
  countTriangles,
  dedupe,
  emitEvery,
  fromPairs,
  normalize,
  readEdges,
  waitFor,
} from '../../src/index.js';
import { counted, reportsOf } from '../support/pipeline.js';
import { scratch, until } from '../support/program.js';

const TRIANGLE = [
  ['a', 'b'],
  ['b', 'c'],
  ['c', 'a'],
];

function fileOf(text) {
  return join(scratch({ 'edges.txt': text }), 'edges.txt');
}

const longPath = () => Array.from({ length: 700_000 }, (_, i) => `${i} ${i + 1}\n`).join('');

describe('readEdges', () => {
  it('reads no further while a consumer is busy', async () => {
    let chunks = 0;
    let release;
    const busy = new Promise((resolve) => (release = resolve));
    const source = readEdges(fileOf(longPath())).pipe(tap(() => chunks++));
    const graph = new Graph();
    const done = lastValueFrom(
      counted(source, graph).pipe(
        emitEvery(1000),
        waitFor(() => busy),
      ),
    );
    await until(() => chunks > 0);
    await sleep(200);
    expect(chunks).toBe(1);
    expect(graph.totals().records).toBe(1000);
    release();
    expect(await done).toMatchObject({ records: 700_000, final: true });
    expect(chunks).toBeGreaterThan(3);
  });

  it('completes with a final report when its signal aborts', async () => {
    const controller = new AbortController();
    const source = readEdges(fileOf(longPath()), { signal: controller.signal });
    const [final] = await reportsOf(source.pipe(tap(() => controller.abort())), new Graph());
    expect(final.final).toBe(true);
    expect(final.records).toBeGreaterThan(0);
    expect(final.records).toBeLessThan(700_000);
  });

  it('passes on a bad line only after the reports before it', async () => {
    const seen = [];
    const reports = counted(readEdges(fileOf('1 2\n2 3\n4\n')), new Graph()).pipe(
      emitEvery(1),
      waitFor((report) => sleep(20).then(() => seen.push(report.records))),
    );
    await expect(lastValueFrom(reports)).rejects.toBeInstanceOf(InputError);
    expect(seen).toEqual([1, 2]);
  });

  it('counts skipped lines exactly for each prefix', async () => {
    const source = readEdges(fileOf('1 2\n2 3\n4\n3 1\n5\n6\n1 4\n7\n'), { onError: 'skip' });
    const reports = await reportsOf(source, new Graph(), { every: 1 });
    expect(reports.map((report) => report.skipped)).toEqual([0, 0, 1, 3, 4]);
  });
});

describe('fromPairs', () => {
  it('takes 7, 7n and "7" for one id, and "007" for another', async () => {
    const graph = new Graph();
    const pairs = [7, 7n, '7', '007', 2n ** 70n].map((id) => ['x', id]);
    await reportsOf(fromPairs(pairs), graph);
    expect(graph.neighbors('x')).toEqual(['7', '1180591620717411303424', '007']);
    expect(() => graph.neighbors('y')).toThrow(UnknownVertexError);
  });

  it.each([[['a']], [['a', 1.5]], [['a', 2 ** 53]], [['a', '']], [['a', '\ud800']], ['ab']])(
    'refuses %j, keeping the pairs before it',
    async (bad) => {
      const graph = new Graph();
      await expect(reportsOf(fromPairs([...TRIANGLE, bad]), graph)).rejects.toThrow(UsageError);
      expect(graph.totals().triangles).toBe(1);
    },
  );

  it('counts what came before an error upstream', async () => {
    const graph = new Graph();
    const failing = concat(
      of(...TRIANGLE),
      throwError(() => new Error('socket closed')),
    );
    await expect(reportsOf(fromPairs(failing), graph)).rejects.toThrow('socket closed');
    expect(graph.totals().triangles).toBe(1);
  });

  it('reports once when a live source pauses, and lets go of it on unsubscribe', async () => {
    const live = new Subject();
    const reports = [];
    const subscription = counted(fromPairs(live), new Graph())
      .pipe(emitEvery(1e6))
      .subscribe((report) => reports.push(report));
    for (const pair of TRIANGLE) live.next(pair);
    await until(() => reports.length > 0);
    subscription.unsubscribe();
    expect(reports).toMatchObject([{ records: 3, triangles: 1, final: false }]);
    expect(live.observed).toBe(false);
  });

  it('reports by time on a source that never pauses', async () => {
    const live = new Subject();
    let n = 0;
    const timer = setInterval(() => live.next([n, ++n]), 2);
    const reports = [];
    const subscription = counted(fromPairs(live), new Graph())
      .pipe(emitEvery({ milliseconds: 30 }))
      .subscribe((report) => reports.push(report));
    await until(() => reports.length >= 3);
    clearInterval(timer);
    subscription.unsubscribe();
    expect(reports[2].records).toBeGreaterThan(reports[0].records);
  });
});

describe('a pipeline that would miscount is refused', () => {
  const refusal = (graph, ...operators) =>
    lastValueFrom(fromPairs(TRIANGLE).pipe(normalize(graph), ...operators, toArray()));

  it('with a step left out', async () => {
    const graph = new Graph();
    await expect(refusal(graph, dedupe(graph), countTriangles(graph))).rejects.toThrow(
      'countTriangles must come after maintainAdjacency',
    );
  });

  it('with two graphs', () =>
    expect(refusal(new Graph(), dedupe(new Graph()))).rejects.toThrow(/another graph/));

  it('with a delay between steps', () =>
    expect(
      lastValueFrom(counted(fromPairs(TRIANGLE), new Graph()).pipe(delay(1), emitEvery(1))),
    ).rejects.toThrow(/delayed/));

  it('with a window of time and no times', () =>
    expect(
      reportsOf(fromPairs(TRIANGLE), new Graph({ window: { milliseconds: 5 } })),
    ).rejects.toThrow(/needs a time/));

  it('with an interval or window that is no count', () => {
    expect(() => emitEvery(0)).toThrow(UsageError);
    expect(() => new Graph({ window: 1.5 })).toThrow(UsageError);
  });
});
