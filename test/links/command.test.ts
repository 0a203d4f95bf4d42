import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { run, scratch } from '../support/program.js';

const files = {
  'graph.txt': '1 2\n1 3\n2 4\n3 4\n3 ann\n4 ann\n',
  'pairs.txt': '4 1\n1 2\nann 1\n1 4\n',
  'strangers.txt': '1 4\n1 04\n0 1\n',
};
const links = (line, { cwd = scratch(files), input = '' } = {}) =>
  run(['links', ...line.split(' ')], { cwd, input });
const triples = ({ rows }) => rows.map(({ u, v, score }) => `${u} ${v} ${score}`);

describe('stream links', () => {
  it.each([
    ['--score common-neighbors --top 3', ['1 4 2', '2 3 2', '1 ann 1']],
    ['--score common-neighbors --min-common 2', ['1 4 2', '2 3 2']],
    ['--score preferential-attachment --vertex ann 4', ['ann 1 4', 'ann 2 4', '4 1 6']],
    [
      '--score common-neighbors --per-vertex --top 1',
      ['1 4 2', '2 3 2', '3 2 2', '4 1 2', 'ann 1 1'],
    ],
    ['--score adamic-adar --log-base 10 --vertex ann --top 1', [`ann 1 ${1 / Math.log10(3)}`]],
    ['--score common-neighbors --pairs pairs.txt', ['4 1 2', '1 2 0', 'ann 1 1', '1 4 2']],
    ['--score common-neighbors --pairs pairs.txt --top 5', ['1 4 2', '1 ann 1']],
  ])('%s', async (flags, wanted) => {
    expect(triples(await links(`graph.txt ${flags}`))).toEqual(wanted);
  });

  it('takes the reading options for the pairs when the graph is a checkpoint', async () => {
    const cwd = scratch(files);
    await run(['ingest', 'graph.txt'], { cwd });
    const flags = '--score common-neighbors --pairs - --source-column a --target-column b';
    const result = await links(`graph.txt.db ${flags}`, { cwd, input: 'note,b,a\nx,1,4\n' });
    expect(triples(result)).toEqual(['4 1 2']);
  });

  it('leaves out pairs with an unknown vertex on request, and says so', async () => {
    const result = await links(
      'graph.txt --score common-neighbors --pairs strangers.txt --on-error skip',
    );
    expect(triples(result)).toEqual(['1 4 2']);
    expect(result.stderr).toContain('skipped 2 of 3 pairs');
  });

  it('never writes over the pairs file', async () => {
    const cwd = scratch(files);
    const { code } = await links('graph.txt --score jaccard --pairs pairs.txt --out pairs.txt', {
      cwd,
    });
    expect(code).not.toBe(0);
    expect(readFileSync(join(cwd, 'pairs.txt'), 'utf8')).toBe(files['pairs.txt']);
  });

  it('evaluates every score, the named one first', async () => {
    const { rows } = await links('graph.txt --evaluate --score adamic-adar --holdout 50% --top 2');
    expect(rows).toHaveLength(5);
    expect(rows[0]).toMatchObject({ score: 'adamic-adar', k: 2, hiddenEdges: 3 });
  });

  it.each([
    ['--top 3', 2, '--score is required'],
    ['--score katz', 2, 'adamic-adar'],
    ['--score jaccard --seed 2', 2, '--evaluate'],
    ['--score jaccard --pairs pairs.txt --per-vertex', 2, 'cannot be used with'],
    ['--score jaccard --vertex 1 bob', 1, 'no vertex "bob"'],
    [
      '--score jaccard --pairs strangers.txt',
      1,
      'strangers.txt: pair 2: the graph has no vertex "04"',
    ],
  ])('refuses %s', async (flags, code, message) => {
    const result = await links(`graph.txt ${flags}`);
    expect(result).toMatchObject({ code, stdout: '', stderr: expect.stringContaining(message) });
  });
});
