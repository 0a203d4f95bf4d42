// A folder of CSV files for `neo4j-admin database import`.
import { mkdirSync, readdirSync, rmdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { triangleTriples } from '../../analysis/triangles.js';
import { StreamError } from '../../errors.js';
import type { Snapshot } from '../../graph/snapshot.js';
import { ByteWriter, WRITE_BYTES } from '../byte-writer.js';
import { tidyOnExit } from '../draft.js';
import { printIdLines, writeId } from '../id-lines.js';
import { checkOut, statOf, writeFailure } from '../out-path.js';
import { type Sink, openSink } from '../sink.js';
import {
  type ExportOptions,
  type Figure,
  QUOTED_TEXT,
  edgePages,
  figuresOf,
  printVertexLines,
} from './content.js';

const GRAPH_FILES = ['vertices.csv', 'edges.csv'];
const TRIANGLE_FILES = ['triangles.csv', 'corners.csv'];
const COMMA = 0x2c;

const pathsOf = ({ out, triangles }: ExportOptions): string[] =>
  [...GRAPH_FILES, ...(triangles ? TRIANGLE_FILES : [])].map((name) => join(out, name));

/** Throws unless the folder's files can be written without harm. */
export function checkFolder(options: ExportOptions): void {
  const { out, protect } = options;
  const existing = statOf(out);
  if (!existing) return checkOut(out && resolve(out), protect);
  if (!existing.isDirectory()) {
    throw new StreamError(`will not write ${out}: it is not a folder. Choose another --out`);
  }
  for (const path of pathsOf(options)) checkOut(path, protect);
}

/** Each triangle is a node, numbered from 0, with a relationship to each of its three vertices. */
async function printTriangles(
  [nodeSink, cornerSink]: Sink[],
  snapshot: Snapshot,
  options: ExportOptions,
): Promise<void> {
  const [nodes, corners] = [new ByteWriter(), new ByteWriter()];
  const [nodeEnd, cornerEnd] = [Buffer.from(',Triangle\n'), Buffer.from(',CORNER\n')];
  await nodeSink.write(Buffer.from(':ID(Triangle),:LABEL\n'));
  await cornerSink.write(Buffer.from(':START_ID(Triangle),:END_ID(Vertex),:TYPE\n'));
  let triangle = 0;
  for await (const triples of triangleTriples(snapshot, undefined, options)) {
    for (let at = 0; at < triples.length; triangle++) {
      nodes.number(triangle);
      nodes.copy(nodeEnd);
      for (const end = at + 3; at < end; at++) {
        corners.number(triangle);
        corners.byte(COMMA);
        writeId(corners, snapshot.ids, triples[at], QUOTED_TEXT);
        corners.copy(cornerEnd);
      }
      if (corners.length >= WRITE_BYTES) await cornerSink.write(corners.take());
    }
    await nodeSink.write(nodes.take());
  }
  await cornerSink.write(corners.take());
}

async function printFiles(
  [vertexSink, edgeSink, ...triangleSinks]: Sink[],
  snapshot: Snapshot,
  figures: readonly Figure[],
  options: ExportOptions,
): Promise<void> {
  const properties = figures.map(({ name, type }) => `${name}:${type}`);
  const vertices = {
    header: `id:ID(Vertex),${properties.join()},:LABEL\n`,
    glue: ['', ...figures.map(() => ','), ',Vertex\n'],
    style: QUOTED_TEXT,
  };
  await printVertexLines(vertexSink, snapshot, figures, vertices, options);
  await printIdLines(edgeSink, snapshot.ids, edgePages(snapshot, options), {
    header: ':START_ID(Vertex),:END_ID(Vertex),:TYPE\n',
    glue: ['', ',', ',EDGE\n'],
    style: QUOTED_TEXT,
  });
  if (options.triangles) await printTriangles(triangleSinks, snapshot, options);
}

/** The import command holds none of the user's text, and deletes nothing if it is pasted as it is. */
function importAdvice({ ids }: Snapshot, { triangles }: ExportOptions): string[] {
  const flags = ['--nodes=vertices.csv', '--relationships=edges.csv'];
  if (triangles) flags.push('--nodes=triangles.csv', '--relationships=corners.csv');
  if (ids.text.includes(0x0a) || ids.text.includes(0x0d)) flags.push('--multiline-fields=true');
  return [
    'to import into a database that is empty or does not exist yet, stop Neo4j and run in that folder:',
    `neo4j-admin database import full neo4j ${flags.join(' ')}`,
    'to replace a database that exists, add --overwrite-destination=true, which deletes all that it holds',
  ];
}

/** Returns a function that takes the folder away again, if it is new and still empty. */
function makeFolder(folder: string): () => void {
  if (statOf(folder)) return () => {};
  try {
    mkdirSync(folder);
  } catch (error) {
    throw writeFailure(folder, error);
  }
  return () => {
    if (statOf(folder) && readdirSync(folder).length === 0) rmdirSync(folder);
  };
}

/** No file is put in place until all are whole. Returns what the user should be told. */
export async function exportNeo4j(snapshot: Snapshot, options: ExportOptions): Promise<string[]> {
  const figures = await figuresOf(snapshot, options);
  const unmakeFolder = makeFolder(options.out);
  const release = tidyOnExit(unmakeFolder);
  const sinks: Sink[] = [];
  try {
    for (const out of pathsOf(options)) sinks.push(openSink({ out, protect: options.protect }));
    await printFiles(sinks, snapshot, figures, options);
    for (const sink of sinks) await sink.end();
  } catch (error) {
    for (const sink of sinks) sink.abort();
    unmakeFolder();
    throw error;
  } finally {
    release();
  }
  return importAdvice(snapshot, options);
}
