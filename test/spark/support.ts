import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { collectRows, plan } from '../../src/spark/analyses.js';
import { withCluster } from '../../src/spark/launch.js';
import { run } from '../support/program.js';

/** One application for many analyses: starting it costs more than a small analysis does. */
export async function openApplication({ master, settings = {}, env }) {
  Object.assign(process.env, env);
  const options = { master, conf: Object.entries(settings), node: 'node', quiet: true };
  let release, ended;
  const cluster = await new Promise((resolve, reject) => {
    ended = withCluster(options, (cluster) => {
      resolve(cluster);
      return new Promise((done) => (release = done));
    }).catch(reject);
  });
  return {
    cluster,
    /** The rows as the program would print them. */
    async rows(analysis, input, request = {}) {
      const result = await plan(cluster, analysis, input, { taskEdges: 1e6, ...request });
      const rows = [...(await collectRows(cluster, result))].flat();
      return rows.map((row) =>
        typeof row.count === 'bigint' ? { ...row, count: String(row.count) } : row,
      );
    },
    close() {
      release();
      return ended;
    },
  };
}

export async function localRows(args: string[]) {
  const { code, stderr, rows } = await run([...args, '--quiet']);
  expect(code, stderr).toBe(0);
  return rows;
}

export const rowsOfParts = (parts: string[]) =>
  parts.flatMap((part) => part.split('\n').slice(0, -1)).map((line) => JSON.parse(line));

export function savedRows(folder: string) {
  const names = readdirSync(folder).filter((name) => /^part-\d{5}$/.test(name));
  return rowsOfParts(names.map((name) => readFileSync(join(folder, name), 'utf8')));
}
