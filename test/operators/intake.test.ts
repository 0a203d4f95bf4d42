// What a source learns from its pipeline: where to go on, whether to read times, and when to wait.
import { appendFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { concat, concatMap, delay, lastValueFrom, take, timer, toArray } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { Graph, checkpoint, emitEvents, emitEvery, fromPairs } from '../../src/index.js';
import { loadGraph, openCheckpoint, readEdges, waitFor } from '../../src/index.js';
import { warnings } from '../library/support.js';
import { counted, reportsOf } from '../support/pipeline.js';
import { scratch } from '../support/program.js';

const later = (source) => timer(0).pipe(concatMap(() => source));

describe('without from', () => {
  function folderOf(files) {
    const folder = scratch(files);
    const [a, b, db] = ['a', 'b', 'graph.db'].map((name) => join(folder, name));
    async function add(source) {
      const store = openCheckpoint(db);
      await reportsOf(source, store.graph, { save: checkpoint(store) }).finally(() =>
        store.close(),
      );
      return loadGraph(db).totals();
    }
    return { a, b, db, add };
  }

  it.each([
    ['at once', (a, b) => readEdges([a, b])],
    ['later', (a, b) => later(readEdges([a, b]))],
    ['in turn', (a, b) => concat(readEdges(a), readEdges(b))],
  ])('files that are read %s go on where the checkpoint stopped', async (_, sourceOf) => {
    const warned = warnings();
    const { a, b, add } = folderOf({ a: '1 2\n2 3\n', b: '3 1\n' });
    for (let run = 0; run < 2; run++) expect((await add(sourceOf(a, b))).records).toBe(3);
    appendFileSync(a, '4 1\n');
    expect(await add(sourceOf(a, b))).toMatchObject({ records: 4, duplicates: 0, triangles: 1 });
    expect(warned).toEqual([]);
  });

  it('new content under an old name is added with a warning, or refused if so asked', async () => {
    const warned = warnings();
    const { a, add } = folderOf({ a: '1 2\n2 3\n' });
    await add(readEdges(a));
    writeFileSync(a, '3 1\n');
    await expect(add(readEdges(a, { addChanged: false }))).rejects.toThrow(/no longer matches/);
    for (let run = 0; run < 2; run++) expect((await add(readEdges(a))).records).toBe(3);
    expect(warned).toEqual([expect.stringContaining(`${a} no longer matches`)]);
  });

  it('a source that cannot learn of the checkpoint in time is refused', async () => {
    const { a, db, add } = folderOf({ a: '1 2\n' });
    await add(readEdges(a));
    await expect(add(later(readEdges(a).pipe(delay(0))))).rejects.toThrow(/from: store.position/);
    expect(loadGraph(db).totals().records).toBe(1);
  });

  it('a source after a last line that may grow is refused, as it could not be saved', async () => {
    const { a, b, add } = folderOf({ a: '1 2\n2 3', b: '3 1\n' });
    await expect(add(concat(readEdges(a), readEdges(b)))).rejects.toThrow(/no line break/);
    expect(await add(readEdges([a, b]))).toMatchObject({ records: 3, triangles: 1 });
  });
});

it.each([
  ['a window of time', { milliseconds: 86400e3 }, () => emitEvery()],
  ['a step', undefined, () => emitEvery(undefined, { step: '1d' })],
  ['the column time', undefined, () => emitEvents({ columns: ['time'] })],
  ['a condition of time', undefined, () => emitEvents({ when: 'time>0' })],
])('%s has times read without needsTimes', async (_, window, operator) => {
  const all = (source) =>
    lastValueFrom(counted(source, new Graph({ window })).pipe(operator(), toArray()));
  const file = 'samples/payments.csv';
  const wanted = await all(readEdges(file, { needsTimes: true }));
  expect(await all(readEdges(file))).toEqual(wanted);
  expect(await all(later(readEdges(file)))).toEqual(wanted);
});

describe('fromPairs', () => {
  const path = { pulled: 0, isClosed: false };
  function* endless() {
    Object.assign(path, { pulled: 0, isClosed: false });
    try {
      for (; path.pulled < 1e6;) yield [path.pulled, ++path.pulled];
    } finally {
      path.isClosed = true;
    }
  }
  async function* arriving() {
    yield* endless();
  }

  it.each([
    ['an async iterable', () => fromPairs(arriving())],
    ['an iterable', () => fromPairs(endless())],
    ['an iterable that is subscribed later', () => later(fromPairs(endless()))],
  ])('reads %s no faster than the reports are consumed', async (_, sourceOf) => {
    const graph = new Graph();
    async function consume({ records }) {
      for (let turn = 0; turn < 3; turn++) await nextTurn();
      expect(graph.snapshot().totals.records).toBe(records);
      expect(path.pulled - records).toBeLessThan(2 ** 15);
    }
    await lastValueFrom(
      counted(sourceOf(), graph).pipe(emitEvery(5000), waitFor(consume), take(8)),
    );
    await expect.poll(() => path.isClosed).toBe(true);
    expect(path.pulled).toBeLessThan(100_000);
  });

  it('reads an array within the call when no consumer is busy', () => {
    const graph = new Graph();
    counted(fromPairs(Array.from({ length: 40_000 }, (_, v) => [v, v + 1])), graph).subscribe();
    expect(graph.totals().records).toBe(40_000);
  });

  it("counts what came before an iterable's error", async () => {
    async function* failing() {
      yield [1, 2];
      throw new Error('queue closed');
    }
    const graph = new Graph();
    await expect(reportsOf(fromPairs(failing()), graph)).rejects.toThrow('queue closed');
    expect(graph.totals().edges).toBe(1);
  });
});
