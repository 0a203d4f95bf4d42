import { expect, test } from 'vitest';
import { NaiveGraph } from '../support/naive-graph.js';
import { dataFile, describeWithData, expected, expectedSmall } from '../support/public-data.js';
import { attempt, read } from './support.js';

function sizeOf({ pairs, declared }) {
  const graph = new NaiveGraph(pairs);
  for (const vertex of declared) graph.declare(String(vertex));
  const degrees = [...graph.neighbors.values()].reduce((sum, around) => sum + around.size, 0);
  return { vertices: graph.neighbors.size, edges: degrees / 2 };
}

describeWithData('public files, with no flags', () => {
  const files = [
    ...Object.entries(expected).filter(([name]) => /^(formats|temporal)\//.test(name)),
    ...Object.entries(expectedSmall).map(([name, figures]) => [`small/${name}`, figures]),
  ];

  test.each(files)('%s', async (name, { vertices, edges, errorLine }) => {
    if (errorLine) expect((await attempt(dataFile(name))).error.line).toBe(errorLine);
    else expect(sizeOf(await read(dataFile(name)))).toEqual({ vertices, edges });
  });
});
