import { describe, expect, test } from 'vitest';
import { MAX_ROWS } from '../../src/server/shapes.js';
import { eventually, liveGraph, randomPairs, serve } from './support.js';

const KITE = ['ab', 'ac', 'ad', 'bc', 'bd', 'cd', 'de', 'ce', 'ef'].map((pair) => [...pair]);

describe('answers', () => {
  test('say which record count they are for, and follow the graph', async () => {
    const graph = liveGraph(KITE);
    const { request, json } = await serve(graph);
    const paths = ['status', 'history', 'vertices/a', 'vertices?top=1', 'clustering'];
    const counts = () =>
      Promise.all(paths.map(async (p) => (await request(`/api/${p}`)).headers.get('X-Records')));

    expect(await counts()).toEqual(paths.map(() => '9'));
    graph.add('a', 'e');
    expect(await counts()).toEqual(paths.map(() => '10'));
    expect(await json('/api/status')).toEqual({ ...graph.totals(), final: false });
    expect(await json('/api/vertices')).toEqual(graph.naive.rows());
  });

  test('reach a vertex whatever its id holds', async () => {
    const ids = ['007', '7', 'a/b', 'a b', '100%', '%2F', 'a?b#c', 'Zoë', '<b>', 'a\nb', '+', '/'];
    const graph = liveGraph([...ids, '..'].map((id) => ['hub', id]));
    const { json } = await serve(graph);
    for (const id of ids) {
      expect(await json(`/api/vertices/${encodeURIComponent(id)}`)).toEqual(graph.naive.row(id));
    }
    expect(await json('/api/vertices?vertex=..')).toEqual([graph.naive.row('..')]);
  });

  test('give the closest neighbours and the edges among them', async () => {
    const graph = liveGraph(randomPairs(40, 300));
    const { json } = await serve(graph);
    const { naive } = graph;
    for (const [vertex, limit] of [
      ['0', 100],
      ['7', 5],
      ['23', 1],
    ]) {
      const around = naive.ids().filter((id) => naive.has(vertex, id));
      const neighbors = around
        .map((id) => ({
          vertex: id,
          degree: naive.row(id).degree,
          common: around.filter((other) => naive.has(id, other)).length,
        }))
        .sort((a, b) => b.common - a.common)
        .slice(0, limit);
      const edges = neighbors.flatMap((a, i) =>
        neighbors.flatMap((b, j) => (i < j && naive.has(a.vertex, b.vertex) ? [[i, j]] : [])),
      );
      const answer = await json(`/api/neighborhood?vertex=${vertex}&limit=${limit}`);
      expect(answer).toMatchObject({ ...naive.row(vertex), neighbors });
      expect(answer.edges.sort()).toEqual(edges.sort());
    }
  });

  test("give edges' triangles and truss numbers", async () => {
    const { request, json } = await serve(liveGraph(KITE));
    expect(await json('/api/edges?top=1&truss')).toEqual([
      { u: 'c', v: 'd', triangles: 3, truss: 4 },
    ]);
    expect(await json('/api/edges?vertex=e&minTriangles=1')).toEqual([
      { u: 'c', v: 'e', triangles: 1 },
      { u: 'd', v: 'e', triangles: 1 },
    ]);
    expect(await json('/api/edges?byTruss&minTruss=3')).toEqual([
      { truss: 3, edges: 2 },
      { truss: 4, edges: 6 },
    ]);
    for (const [query, status] of [
      ['vertex=z', 404],
      ['by=degree', 400],
      ['byTruss&top=1', 400],
    ]) {
      expect((await request(`/api/edges?${query}`)).status).toBe(status);
    }
  });

  test('say when a list was cut, and only then', async () => {
    const { request } = await serve(liveGraph(KITE));
    for (const [limit, truncated] of [
      [1, 'true'],
      [2, null],
    ]) {
      const response = await request(`/api/cliques/maximal?minSize=3&limit=${limit}`);
      expect(await response.json()).toHaveLength(limit);
      expect(response.headers.get('X-Truncated')).toBe(truncated);
    }
  });

  test('stop at the row limit', async () => {
    const pairs = Array.from({ length: 400 }, (_, i) => [2 * i, 2 * i + 1]);
    const { request } = await serve(liveGraph(pairs));
    const response = await request('/api/links?score=preferential-attachment&perVertex&top=200');
    expect(await response.json()).toHaveLength(MAX_ROWS);
    expect(response.headers.get('X-Truncated')).toBe('true');
  });

  test('are empty for an empty graph', async () => {
    const { json } = await serve(liveGraph());
    const lists = ['vertices?top=3', 'links?score=jaccard', 'cliques/maximal', 'components'];
    for (const path of [...lists, 'cliques/count', 'clustering?byDegree', 'history']) {
      expect(await json(`/api/${path}`), path).toEqual([]);
    }
    expect(await json('/api/clustering')).toMatchObject({ vertices: 0, averageClustering: 0 });
  });
});

test('a bad request gets its status and the cause', async () => {
  const { request } = await serve(liveGraph(KITE));
  for (const [path, status, cause] of [
    ['vertices?top=many', 400, 'top must be a whole number from 1 to 100000, not "many"'],
    ['vertices?top=0', 400, 'top must be'],
    ['vertices?top=-1', 400, 'top must be'],
    ['vertices?top=1.5', 400, 'top must be'],
    ['vertices?top=1e9', 400, 'top must be'],
    ['vertices?top=1&top=2', 400, 'top is given more than once'],
    ['vertices?by=age', 400, 'by must be one of degree, triangles'],
    ['vertices?tpo=3', 400, 'unknown parameter "tpo"; this route takes vertex, top'],
    ['vertices?minTriangles=5&maxTriangles=1', 400, 'at least 5 and at most 1'],
    ['vertices/%E9', 400, 'not percent-encoded UTF-8'],
    ['clustering?byDegree=maybe', 400, 'true or false'],
    ['links', 400, 'score is missing'],
    ['links?score=constructor', 400, 'score must be one of'],
    ['links?score=jaccard&logBase=3', 400, 'logBase must be one of'],
    ['cliques/maximal?limit=', 400, 'limit must be'],
    ['cliques/count?size=0', 400, 'size must be'],
    ['neighborhood', 400, 'vertex is missing'],
    ['vertices/z', 404, 'no vertex "z"'],
    ['vertices?vertex=z', 404, 'no vertex "z"'],
    ['links?score=jaccard&vertex=z', 404, 'no vertex "z"'],
    ['cliques/maximal?vertex=z', 404, 'no vertex "z"'],
    ['neighborhood?vertex=z', 404, 'no vertex "z"'],
    ['nothing', 404, 'no route /api/nothing'],
  ]) {
    const response = await request(`/api/${path}`);
    expect([response.status, (await response.json()).error], path).toEqual([
      status,
      expect.stringContaining(cause),
    ]);
    if (cause.startsWith('no vertex')) expect(response.headers.get('X-Records')).toBe('9');
  }
});

test('metrics give the totals, and label requests by route, never by id', async () => {
  const { request, metric, progress } = await serve(liveGraph(KITE));
  progress({ bytesRead: 36 });
  await request('/api/vertices/a');
  await request('/api/vertices/stranger');
  await request('/stranger');
  expect(await metric('records_total')).toBe(9);
  expect(await metric('triangles')).toBe(5);
  expect(await metric('input_read_bytes')).toBe(36);

  const response = await request('/metrics');
  const text = await response.text();
  expect(response.headers.get('Content-Type')).toContain('text/plain; version=0.0.4');
  expect(text).toContain('# TYPE edgestream_records_total counter');
  expect(text).toMatch(/_count\{route="\/api\/vertices\/:id",status="404"\} 1/);
  expect(text).not.toMatch(/stranger|input_size_bytes/);
});

test('the page carries its own assets, with their licences', async () => {
  const { request } = await serve(liveGraph());
  const page = await request('/');
  expect(page.headers.get('Content-Security-Policy')).toContain("default-src 'self'");
  for (const [, asset] of (await page.text()).matchAll(/(?:src|href)="([^"]+)"/g)) {
    expect(asset).toMatch(/^[\w.]+$/);
    expect((await request(asset)).status).toBe(200);
  }
  const script = await (await request('/dashboard.js')).text();
  for (const library of ['uplot', 'd3-force', 'd3-quadtree']) {
    expect(script).toMatch(new RegExp(`/\\*! ${library} [^*]*Copyright`));
  }
});

test('a port in use is a clear error, and is free again after close', async () => {
  const first = await serve(liveGraph());
  const port = Number(new URL(first.url).port);
  await expect(serve(liveGraph(), { port })).rejects.toThrow(
    `cannot listen on 127.0.0.1, port ${port}: the port is already in use`,
  );
  await first.listen();
  await first.close();
  const second = await serve(liveGraph(KITE), { port });
  await eventually(async () => expect(await second.metric('edges')).toBe(9));
});
