// Each record's event, from the slow, obvious graph.
import { lastValueFrom, toArray } from 'rxjs';
import { expect } from 'vitest';
import { compareIds } from '../../src/graph/ids/id-table.js';
import { emitEvents } from '../../src/index.js';
import type { FeedRecord } from '../support/feeds.js';
import { NaiveGraph } from '../support/naive-graph.js';

export const eventsOf = (batches, options = {}) =>
  lastValueFrom(batches.pipe(emitEvents(options), toArray()));

function componentOf(graph: NaiveGraph, start: string) {
  const seen = new Set([start]);
  for (const vertex of seen) for (const next of graph.neighbors.get(vertex)) seen.add(next);
  return seen;
}

function changeOf(graph: NaiveGraph, { u, v, remove }: FeedRecord) {
  if (u === v) return 'loop';
  if (graph.has(u, v)) return remove ? 'remove' : 'repeat';
  return remove ? 'absent' : 'add';
}

function eventOf(graph: NaiveGraph, record: FeedRecord, hasComponents: boolean) {
  const { u, v } = record;
  const [ofU, ofV] = [graph.declare(u), graph.declare(v)];
  const common = u === v ? [] : [...ofU].filter((w) => ofV.has(w)).sort(compareIds);
  const sum = (weigh) => common.reduce((all, w) => all + weigh(graph.neighbors.get(w).size), 0);
  const component = hasComponents && componentOf(graph, u);
  return {
    u,
    v,
    ...(record.time !== undefined && { time: record.time }),
    change: changeOf(graph, record),
    degreeU: ofU.size,
    degreeV: ofV.size,
    trianglesU: graph.row(u).triangles,
    trianglesV: graph.row(v).triangles,
    commonNeighbors: common.length,
    jaccard: common.length && common.length / new Set([...ofU, ...ofV]).size,
    adamicAdar: sum((degree) => 1 / Math.log(degree)),
    resourceAllocation: sum((degree) => 1 / degree),
    ...(component && {
      componentSizeU: component.size,
      componentSizeV: componentOf(graph, v).size,
      sameComponent: component.has(v),
    }),
    common,
  };
}

/** Every column of every `stride`-th record. Each has a graph that is built anew for it. */
export function naiveEvents(records: FeedRecord[], window?, stride = 1) {
  const hasComponents = !window && records.every(({ remove }) => remove === undefined);
  const timeOf = (i) => (typeof window === 'number' ? i : (records[i].time ?? 0));
  const events = [];
  for (let i = 0, now = -Infinity; i < records.length; i++) {
    now = Math.max(now, timeOf(i));
    if ((i + 1) % stride !== 0) continue;
    const horizon = now - (window?.milliseconds ?? window ?? Infinity);
    const graph = new NaiveGraph();
    for (let earlier = 0; earlier < i; earlier++) {
      const { u, v, remove } = records[earlier];
      if (timeOf(earlier) > horizon) graph[remove ? 'remove' : 'add'](u, v);
    }
    const event = { record: i + 1, ...eventOf(graph, records[i], hasComponents) };
    events.push(timeOf(i) > horizon ? event : { ...event, change: 'late' });
  }
  return events;
}

/** Sums of weights agree to twelve digits, and all else exactly. */
export function expectEvents(events, wanted) {
  const isClose = (a, b) => Math.abs(a - b) <= 1e-12 * b;
  const aligned = events.map((event, i) => {
    const sums = ['adamicAdar', 'resourceAllocation'].filter((name) =>
      isClose(event[name], wanted[i]?.[name]),
    );
    return { ...event, ...Object.fromEntries(sums.map((name) => [name, wanted[i][name]])) };
  });
  expect(aligned).toEqual(wanted);
}

export const only = (events, columns) =>
  events.map((event) => Object.fromEntries(columns.map((name) => [name, event[name]])));
