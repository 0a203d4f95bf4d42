import { UsageError } from '../errors.js';
import type { ExportOptions } from '../output/export/content.js';
import { type EdgeOptions, exportEdges, exportParquet } from '../output/export/edges.js';
import { exportGraphml } from '../output/export/graphml.js';
import { checkFolder, exportNeo4j } from '../output/export/neo4j.js';
import { checkOut } from '../output/out-path.js';
import { notice, withProgress } from '../output/progress.js';
import { isStream } from '../output/sink.js';
import { openSnapshot, openStructure } from './open-graph.js';
import type { GraphOptions } from './options.js';

interface Options extends GraphOptions, Pick<EdgeOptions, 'triangles' | 'order' | 'isolated'> {
  to: 'edges' | 'parquet' | 'graphml' | 'sqlite' | 'neo4j';
}

function misuseOf({ to, out = '-', format, triangles, order, isolated }: Options): string | false {
  if (to === 'neo4j' && out === '-') return '--to neo4j needs --out FOLDER';
  if (to === 'parquet' && out === '-') return '--to parquet needs --out FILE';
  if (to === 'sqlite' && isStream(out))
    return '--to sqlite needs --out with the name of a regular file';
  if (triangles && to !== 'sqlite' && to !== 'neo4j')
    return '--triangles goes with --to sqlite or neo4j';
  if (order && (to === 'edges' || to === 'parquet')) return `--order does not go with --to ${to}`;
  if (to === 'edges') {
    return format === 'table' && 'an edge list can be csv, tsv, jsonl or parquet, but not a table';
  }
  if (to === 'parquet' && (format ?? to) === to) return false;
  if (format) return '--format goes with --to edges';
  return isolated === true && '--isolated goes with --to edges';
}

/** Loads what this kind of export needs, and returns the writing that is left to do. */
async function prepare(
  path: string,
  options: Options,
): Promise<(output: ExportOptions) => Promise<string[]>> {
  if (options.to === 'edges' || options.to === 'parquet') {
    const graph = await openStructure(path, options);
    return (output) => (options.to === 'edges' ? exportEdges : exportParquet)(graph, output);
  }
  const snapshot = await openSnapshot(path, options);
  if (options.to === 'graphml') return (output) => exportGraphml(snapshot, output);
  if (options.to === 'neo4j') return (output) => exportNeo4j(snapshot, output);
  const { exportSqlite } = await import('../output/export/sqlite.js');
  return (output) => exportSqlite(snapshot, output);
}

export async function run(path: string, options: Options): Promise<void> {
  const misuse = misuseOf(options);
  if (misuse) throw new UsageError(misuse);
  const output = { ...options, out: options.out ?? '-', protect: [path] };
  if (options.to === 'neo4j') checkFolder(output);
  else checkOut(output.out, output.protect);

  const write = await prepare(path, options);
  const advice = await withProgress('export', options, (onProgress) =>
    write({ ...output, onProgress }),
  );
  for (const line of advice) notice(line, options);
}
