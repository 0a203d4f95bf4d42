import { join } from 'node:path';
import { lastValueFrom, toArray } from 'rxjs';
import { expect, it } from 'vitest';
import * as library from '../../src/index.js';
import { counted, reportsOf } from '../support/pipeline.js';
import { scratch } from '../support/program.js';
import { warnings } from './support.js';

const { Graph, emitEvents, emitEvery, fromPairs, readEdges } = library;
const FILE = 'samples/friends.txt';

it('every source, operator and store warns of an unknown option', async () => {
  const warned = warnings();
  const db = join(scratch(), 'graph.db');
  const odd = { colour: 'red' };
  await library.ingest(FILE, { db, ...odd });
  await library.openGraph(db, odd);
  library.loadGraph(db, odd);
  library.openCheckpoint(db, odd).close();
  await library.inspectInput(FILE, odd);
  await lastValueFrom(readEdges(FILE, odd));
  fromPairs([], odd);
  library.normalize(new Graph(), odd);
  emitEvery(1, odd);
  emitEvents(odd);
  expect(warned.map((text) => /^(\w+) has no option colour/.exec(text)[1]).join(' ')).toBe(
    'ingest openGraph loadGraph openCheckpoint inspectInput readEdges fromPairs normalize emitEvery emitEvents',
  );
});

it('reports and events take their options as the flags do', async () => {
  const all = (operator) =>
    lastValueFrom(
      counted(
        fromPairs([
          [12, 1],
          [1, 2],
        ]),
        new Graph(),
      ).pipe(operator, toArray()),
    );
  for (const watch of ['12', 12, new Set([12n])]) {
    const reports = await all(emitEvery('1e0', { watch }));
    expect(reports.map((it) => it.watch.map(({ vertex }) => vertex).join())).toEqual([
      '12',
      '12',
      '12',
    ]);
  }
  expect(await all(emitEvents({ eventColumns: 'u, v', when: 'record=2' }))).toEqual([
    { u: '1', v: '2' },
  ]);
});

it('reading options mean what they always have', async () => {
  const warned = warnings();
  const file = join(scratch({ 'edges.csv': 'a,b,1\nx,y,z\n' }), 'edges.csv');
  const graph = new Graph();
  const options = { header: true, sourceColumn: '1', targetColumn: 2, onError: 'ignore' };
  await reportsOf(readEdges(file, options), graph);
  expect(graph.neighbors('z')).toEqual(['y']);
  expect(warned).toEqual([expect.stringMatching(/^onError must be .* going on with stop/)]);
});
