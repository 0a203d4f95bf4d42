import { get as httpGet } from 'node:http';
import { onTestFinished, vi } from 'vitest';
import { Graph } from '../../src/graph/graph.js';
import { PairPacker } from '../../src/pipeline/pairs.js';
import { takeChunk } from '../../src/pipeline/take-chunk.js';
import { serveLive } from '../../src/server/live.js';
import { NaiveGraph } from '../support/naive-graph.js';
import { start } from '../support/program.js';

export const eventually = (check) => vi.waitFor(check, { timeout: 60_000, interval: 20 });

export const linesOf = (pairs) => pairs.map(([u, v]) => `${u} ${v}\n`).join('');

/** A seeded source of numbers from 0 to 1. */
export function randomFrom(seed: number) {
  return () => (seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32;
}

export function randomPairs(vertices: number, count: number, seed = 1) {
  const random = randomFrom(seed);
  const pick = () => Math.floor(random() * vertices);
  return Array.from({ length: count }, () => [pick(), pick()]);
}

/** A graph that takes edges at once, and its naive twin. */
export function liveGraph(pairs = []) {
  const graph = Object.assign(new Graph(), {
    naive: new NaiveGraph(),
    add: (u, v) => addAll([[u, v]]),
  });
  function addAll(edges) {
    const packer = new PairPacker();
    for (const [u, v] of edges) {
      packer.add([u, v]);
      graph.naive.add(String(u), String(v));
    }
    takeChunk(graph, packer.take(true));
  }
  addAll(pairs);
  return graph;
}

/** Serves a graph in this process until the test ends. */
export async function serve(graph, options = {}) {
  const server = await serveLive({ graph, port: 0, ...options });
  onTestFinished(() => server.close());
  return { ...server, ...clientOf(server.url) };
}

/** Starts the program, and waits for the address that it prints. */
export async function startServing(args: string[], options = {}) {
  const program = start(args, options);
  const url = await eventually(() => {
    const found = /http:\/\/[^\s"]+/.exec(program.stdout + program.stderr);
    if (!found) throw new Error(`no address yet: ${program.stderr}`);
    return found[0];
  });
  return { program, url, ...clientOf(url) };
}

export function clientOf(url: string) {
  const request = (path, init = {}) => fetch(new URL(path, url), init);
  return {
    request,
    json: async (path) => (await request(path)).json(),

    async metric(name) {
      const text = await (await request('/metrics')).text();
      return Number(new RegExp(`^edgestream_${name} (.*)$`, 'm').exec(text)?.[1]);
    },

    /** fetch() will not send headers such as Host. */
    statusWith: (path, headers) =>
      new Promise((resolve, reject) => {
        httpGet(new URL(path, url), { headers }, (response) => {
          resolve(response.resume().statusCode);
        }).on('error', reject);
      }),

    /** Opens an event stream. The lists grow as events come. */
    async listen(path = '/api/events') {
      const response = await new Promise((resolve) => httpGet(new URL(path, url), resolve));
      const events = { response, reports: [], progress: [] };
      let rest = '';
      response.setEncoding('utf8').on('data', (text) => {
        const blocks = (rest + text).split('\n\n');
        rest = blocks.pop();
        for (const block of blocks) {
          const [, name, data] = /^(?:event: (\w+)\n|id: \d+\n)?data: (.*)$/.exec(block) ?? [];
          if (data) events[name ?? 'reports'].push(JSON.parse(data));
        }
      });
      response.on('error', () => {});
      onTestFinished(() => void response.destroy());
      return events;
    },
  };
}
