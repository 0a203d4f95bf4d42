import { type Command, Option } from 'commander';
import { addExamples, addGraphOptions } from './options.js';
import { orderOption } from './triangles.js';

export function addExportCommand(program: Command): void {
  const command = program
    .command('export')
    .description('write the graph for other tools: an edge list, Parquet, GraphML, SQLite or Neo4j')
    .addOption(
      new Option('--to <kind>', 'what to write; for neo4j, --out is a folder')
        .choices(['edges', 'parquet', 'graphml', 'sqlite', 'neo4j'])
        .makeOptionMandatory(),
    )
    .option('--triangles', 'sqlite, neo4j: add the triangles themselves')
    .option('--isolated', 'edges: keep each vertex with no edge, as a self-loop row')
    .addOption(orderOption())
    .action(async (graph, options) => (await import('./export-run.js')).run(graph, options));
  addExamples(addGraphOptions(command), [
    'stream export edges.txt.db --to edges --out clean.txt',
    'stream export edges.txt.db --to parquet --out graph.parquet',
    'stream export edges.txt.db --to graphml --out graph.graphml',
    'stream export edges.txt.db --to sqlite --out graph.sqlite',
    'stream export edges.txt.db --to neo4j --triangles --out neo4j-import',
  ]);
}
