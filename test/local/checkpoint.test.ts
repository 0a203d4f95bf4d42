// Small questions to a checkpoint, against the same ones to its whole graph.
import { appendFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { CheckpointFollower } from '../../checkpoints/follower.js';
import { askCheckpoint } from '../../checkpoints/partial.js';
import { readStatus } from '../../checkpoints/status.js';
import { clusteringByDegree, clusteringSummary } from '../../src/analysis/clustering.js';
import { forPartners } from '../../src/analysis/surroundings.js';
import { listVertices } from '../../src/analysis/vertices.js';
import { FOLDED_VERTICES } from '../../src/graph/kernels/layout.js';
import { checkpoint, loadGraph, openCheckpoint, rankLinks, readEdges } from '../../src/index.js';
import { expectGraph, feeds, linesOf, naiveGraphOf, skewedFeed } from '../support/feeds.js';
import { reportsOf } from '../support/pipeline.js';
import { run, scratch, start, until } from '../support/program.js';
import { choices, outcomeOf, questionsOf, windows } from './questions.js';

const HEADER = 'source\ttarget\top\ttime\n';

function growingLog(folder, window?) {
  const [file, path] = ['edges.tsv', 'graph.db'].map((name) => join(folder, name));
  rmSync(path, { force: true });
  writeFileSync(file, HEADER);
  async function append(text, every = 40) {
    appendFileSync(file, text);
    const store = openCheckpoint(path, { window });
    const reading = { opColumn: 3, needsTimes: typeof window === 'object', from: store.position };
    await reportsOf(readEdges(file, reading), store.graph, { save: checkpoint(store, every) });
    store.close();
  }
  return { path, append };
}

async function expectQuickAnswers(path, questions) {
  const whole = loadGraph(path).snapshot();
  const [figures, excerpts] = askCheckpoint(path, (view) => [
    view,
    questions.map(({ excerptOf }) => excerptOf(view)),
  ]);
  expect(figures.totals).toEqual(whole.totals);
  expect(clusteringSummary(figures)).toEqual(clusteringSummary(whole));
  expect(clusteringByDegree(figures)).toEqual(clusteringByDegree(whole));
  expect(await outcomeOf(listVertices(figures))).toEqual(await outcomeOf(listVertices(whole)));
  for (const [i, { ask }] of questions.entries()) {
    expect(excerpts[i].degrees).toBeDefined();
    expect(await outcomeOf(ask(excerpts[i]))).toEqual(await outcomeOf(ask(whole)));
  }
}

describe('a quick path gives the rows of the full load', () => {
  it('with any ids, removals, windows and a kept last line', async () => {
    const folder = scratch();
    let keptLines = 0;
    const property = fc.asyncProperty(
      feeds({ removals: true, times: true, maxLength: 200 }).filter((feed) => feed.length > 0),
      windows,
      fc.boolean(),
      choices,
      fc.nat(),
      async (records, window, isCutShort, choice, first) => {
        const { path, append } = growingLog(folder, window);
        const text = linesOf(records).join('');
        await append(isCutShort ? text.trimEnd() : text);
        if (readStatus(path).position.pending) keptLines++;
        // Whichever comes first finds no list loaded.
        const questions = questionsOf(records, choice);
        questions.unshift(...questions.splice(first % questions.length, 1));
        await expectQuickAnswers(path, questions);
      },
    );
    await fc.assert(property, { numRuns: Number(process.env.FEEDS ?? 100), seed: 15 });
    expect(keptLines).toBeGreaterThan(20);
  });

  it.each([undefined, 9000])('around hubs, under the window %s', async (window) => {
    const records = skewedFeed(3, 30_000, true).slice(0, 14_000);
    const { path, append } = growingLog(scratch(), window);
    await append(`${linesOf(records).join('')}0\t1\t+\t0${window ? '\n' : ''}`, 3000);
    const choice = { picks: [0, 1], top: 5, by: 'degree' };
    for (const [u, v] of ['0 1', '700 40'].map((ends) => ends.split(' ')))
      await expectQuickAnswers(path, questionsOf([{ u, v }], choice));
  });

  it('among vertices whose numbers are alike in their low bits', async () => {
    const { path, append } = growingLog(scratch());
    const band = Array.from({ length: 140_000 }, (_, v) =>
      [1, 2].map((step) => ({ u: v, v: v + step })),
    );
    await append(linesOf(band.flat()).join(''), 1e6);
    const options = { score: 'jaccard', vertices: ['5', '139000', String(FOLDED_VERTICES + 9)] };
    const rowsOf = (graph) => outcomeOf(rankLinks(graph, options));
    const excerpt = askCheckpoint(path, (view) => forPartners(view, options));
    expect(excerpt.vertexCount).toBe(27);
    expect(await rowsOf(excerpt)).toEqual(await rowsOf(loadGraph(path).snapshot()));
  });

  it('and leaves a question of most of the graph to the full load', async () => {
    const { path, append } = growingLog(scratch());
    await append(
      Array.from({ length: 70_000 }, (_, leaf) => `0\t${leaf + 1}\t+\t0\n`).join(''),
      1e6,
    );
    const options = { score: 'jaccard', vertices: ['5'] };
    expect(askCheckpoint(path, (view) => forPartners(view, options))).toBeUndefined();
    const { rows } = await run([
      'links',
      path,
      '--score',
      'jaccard',
      '--vertex',
      '5',
      '--top',
      '1',
    ]);
    expect(rows).toEqual([{ u: '5', v: '1', score: 1 }]);
  });
});

describe('a follower', () => {
  it('has the graph of each checkpoint, whichever parts it was asked for before', async () => {
    const folder = scratch();
    const graphs = { kept: 0, replaced: 0 };
    const step = fc.record({ length: fc.integer({ min: 1, max: 60 }), needs: fc.nat(4) });
    const property = fc.asyncProperty(
      feeds({ removals: true, times: true }),
      windows,
      fc.array(step, { minLength: 4, maxLength: 8 }),
      async (records, window, steps) => {
        const { path, append } = growingLog(folder, window);
        const follower = new CheckpointFollower(path, 1);
        let [done, last, rest] = [0, undefined, ''];
        for (const { length, needs } of steps) {
          const lines = linesOf(records.slice(done, (done += length))).join('');
          if (!lines) return;
          await append(rest + (needs === 4 ? lines.trimEnd() : lines));
          rest = needs === 4 ? '\n' : '';
          if (needs === 0) continue;
          const naive = naiveGraphOf(records.slice(0, done), window);
          const { graph, totals } = follower.latest(false);
          expect(await outcomeOf(listVertices(graph.view({ totals })))).toEqual(naive.rows());
          if (needs > 1) expectGraph(follower.latest(true).graph, naive);
          if (needs > 1) expect(follower.latest(true).graph.totals()).toEqual(totals);
          if (last) graphs[graph === last ? 'kept' : 'replaced']++;
          last = graph;
        }
      },
    );
    await fc.assert(property, { numRuns: Number(process.env.FEEDS ?? 40), seed: 15 });
    expect(graphs.kept).toBeGreaterThan(graphs.replaced);
  });

  it.each([undefined, 2500])(
    'outlasts counts and logs written afresh, window %s',
    async (window) => {
      const records = skewedFeed(5, 60_000, true);
      const { path, append } = growingLog(scratch(), window);
      const follower = new CheckpointFollower(path);
      const graphs = new Set();
      for (let done = 0; done < records.length;) {
        await append(linesOf(records.slice(done, (done += 2000))).join(''), 1000);
        const [{ graph }, loaded] = [follower.latest(true), loadGraph(path)];
        expect(graph.snapshot()).toEqual(loaded.snapshot());
        graphs.add(graph);
      }
      expect(graphs.size).toBeLessThan(15);
      if (window) expect(graphs.size).toBeGreaterThan(1);
    },
  );
});

describe('the commands', () => {
  const LOCAL = [
    'vertices --vertex laurel tulip',
    'vertices --by clustering --min-triangles 20',
    'clustering --by-degree',
    'triangles --top 2 --by degree',
    'triangles --vertex tulip --responsible --order degree',
    'links --score jaccard --vertex tulip',
    'links --score adamic-adar --pairs pairs.txt',
    'cliques maximal --vertex tulip',
  ];
  const FRIENDS = join(process.cwd(), 'samples/friends.txt');
  const ask = (command, graph, cwd) =>
    run(
      command
        .replace(/ --/, ' GRAPH --')
        .split(' ')
        .map((word) => (word === 'GRAPH' ? graph : word)),
      { cwd },
    );

  async function friends() {
    const cwd = scratch({ 'pairs.txt': 'tulip tamarind\nlaurel tulip\n' });
    await run(['ingest', FRIENDS, '--db', 'graph.db'], { cwd });
    return cwd;
  }

  it('print the same from a checkpoint as from its file', async () => {
    const cwd = await friends();
    for (const command of LOCAL) {
      const [stored, read] = await Promise.all(
        ['graph.db', FRIENDS].map((it) => ask(command, it, cwd)),
      );
      expect(stored.rows.length, stored.stderr).toBeGreaterThan(0);
      expect(stored.stdout, command).toBe(read.stdout);
    }
  });

  it('read no edges for figures, and check all that they do read', async () => {
    const cwd = await friends();
    const tamper = (sql) => new Sqlite(join(cwd, 'graph.db')).exec(sql).close();
    const codes = () => Promise.all(LOCAL.map(async (it) => (await ask(it, 'graph.db', cwd)).code));
    tamper("UPDATE segments SET data = x'00' WHERE kind = 'edges'");
    expect(await codes()).toEqual([0, 0, 0, 1, 1, 1, 1, 1]);
    tamper("DELETE FROM segments WHERE kind = 'counts'");
    expect((await ask(LOCAL[0], 'graph.db', cwd)).stderr).toContain('the checkpoint is damaged');
  });

  it('answer pairs from a pipe that stays open, and name a bad line', async () => {
    const cwd = await friends();
    const args = ['links', 'graph.db', '--score', 'common-neighbors', '--pairs', '-'];
    const program = start(args, { cwd });
    program.child.stdin.write('tamarind tulip\n');
    await until(() => program.rows.length === 1);
    program.child.stdin.end('laurel laurel\n');
    await program.ended;
    expect(program.rows.map(({ score }) => score > 0)).toEqual([true, true]);

    const bad = await run(args, { cwd, input: 'tamarind tulip\nlaurel tulip\nlaurel\n' });
    expect([bad.code, bad.stderr]).toEqual([1, expect.stringContaining('line 3')]);
  });
});
