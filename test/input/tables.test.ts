// Files in the shapes that other tools write. fixtures/tables/expected.json has what each must give.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { openGraph } from '../../src/cli/open-graph.js';
import { InputError } from '../../src/errors.js';
import { attempt } from './support.js';

const FOLDER = 'test/fixtures/tables';
const cases = Object.entries(JSON.parse(readFileSync(`${FOLDER}/expected.json`, 'utf8')));

/** These may be refused, and are. All others with figures must give them. */
const REFUSED = {
  'apoc-all.csv': { sourceColumn: '_start', targetColumn: '_end', onError: 'skip' },
  'neo4j-id-spaces.csv': { twoSided: true },
  'user-item.csv': { twoSided: true },
  'edge-index-2xN.txt': undefined,
  'nx-tuple-nodes.edgelist': undefined,
  'ig.dot': undefined,
  'ig.lgl': undefined,
  'ucinet.dl': undefined,
};

test.each(cases)('%s', async (name, wanted) => {
  const { vertices, edges, triangles, args = [], warningNames } = wanted;
  const path = `${FOLDER}/${name}`;
  const options = { sourceColumn: args[1], targetColumn: args[3] };
  const { error, said } = await attempt(path, options);
  const refusal = name in REFUSED ? wanted.orRefusalNames : wanted.refusalNames;
  if (refusal) {
    expect(error).toBeInstanceOf(InputError);
    expect(error.message.replace(path, '')).toContain(refusal);
    if (!REFUSED[name]) return;
  } else expect(error).toBeUndefined();
  if (warningNames) return expect(said).toMatch(new RegExp(`warning: .*${warningNames}`));
  const graph = await openGraph(path, { ...options, ...REFUSED[name], quiet: true, threads: 1 });
  expect(graph.totals()).toMatchObject({ vertices, edges, triangles });
});
