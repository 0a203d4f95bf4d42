import { expect, it } from 'vitest';
import { scoreLinks } from '../../src/analysis/links/given-pairs.js';
import { rankLinks } from '../../src/analysis/links/rank.js';
import { openStructure } from '../../src/cli/open-graph.js';
import { dataFile, describeWithData, expected, expectedSmall } from '../support/public-data.js';
import { collect, expectSameRows } from './naive-links.js';

const open = (name) => openStructure(dataFile(name), { quiet: true });
const rowsOf = (triples) => triples.map(([u, v, score]) => ({ u, v, score }));

describeWithData('link scores of public graphs', () => {
  it.each(Object.keys(expected).filter((name) => expected[name].topLinks))('%s', async (name) => {
    const graph = await open(name);
    for (const [score, triples] of Object.entries(expected[name].topLinks)) {
      const rows = await collect(rankLinks(graph, { score, top: triples.length, threads: 1 }));
      expectSameRows(rows, rowsOf(triples), 1e-9);
    }
  });

  it('gives the published Jaccard score of ca-AstroPh', async () => {
    const graph = await open('graphs/ca-AstroPh.txt.gz');
    const [row] = await collect(scoreLinks(graph, [['3547', '108418']], { score: 'jaccard' }));
    expect(row.score.toFixed(5)).toBe('0.47170');
  });

  it('ties the pairs that both score 3 / ln 2', async () => {
    const graph = await open('reference/adamic-adar-tie.txt');
    const rows = await collect(rankLinks(graph, { score: 'adamic-adar', top: 2 }));
    const score = 3 * (1 / Math.LN2);
    expect(rows).toEqual(
      rowsOf([
        ['1', '2', score],
        ['3', '4', score],
      ]),
    );
  });

  it('gives the worked example', async () => {
    const graph = await open('small/links-example.txt');
    const rows = await collect(rankLinks(graph, { score: 'common-neighbors' }));
    expect(rows).toEqual(rowsOf(expectedSmall['links-example.txt'].commonNeighbors));
  });
});
