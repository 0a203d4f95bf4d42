// Finds out how to read the input. Only the first lines of each file come to the driver, and they
// go through the same detection as a local file's.
import { isDeepStrictEqual } from 'node:util';
import { InputError } from '../../errors.js';
import type { Finding } from '../../input/finding.js';
import { Grid } from '../../input/detect/grid.js';
import { LayoutFinder } from '../../input/detect/layout-finder.js';
import { assignRoles } from '../../input/detect/roles.js';
import { refuseKnownBinary, sniffEncoding } from '../../input/detect/signatures.js';
import { Refusal, named, quoted } from '../../input/faults.js';
import { Encoding, LF } from '../../input/formats/encoding.js';
import { type Layout, describeLayout } from '../../input/layout.js';
import type { Wishes } from '../../input/wishes.js';
import type { Cluster, Head, InputFile } from '../cluster.js';

export interface Source {
  /** The files, by how they are read. */
  groups: { layout: Layout; files: InputFile[] }[];
  /** A guess from the files' sizes and first lines. */
  records: number;
  /** No split may be shorter, or a header could be left to the second. */
  longestHead: number;
  /** Each doubt of a layout, with the first file that raised it. */
  doubts: Map<string, string>;
}

/** Enough for detection in all but files of very long lines or comments, which get more. */
const HEAD_BYTES = 64 << 10;
const HEADS_AT_ONCE = 256;

/** Guesses that err towards too many records: reading is redone if they prove far too few. */
const COMPRESSION_RATIO = 5;
const PARQUET_BYTES_PER_RECORD = 4;

const ID_TYPE = /^(?:string|binary|(?:tiny|small|big)?int|decimal\(\d+,0\))$/;
const COMPRESSED = /^(?:1f8b|28b52ffd|425a683.314159)/;
const PARQUET = /^5041523115/;

const magicOf = (head: Buffer): string => head.toString('hex', 0, 7);

/** How to read the file, or nothing if it takes more of the file to tell. */
function findingOf(
  path: string,
  head: Buffer,
  isWhole: boolean,
  wishes: Wishes,
  like?: Layout,
): Finding | undefined {
  if (COMPRESSED.test(magicOf(head))) {
    throw new Refusal('Spark unpacks only gzip and bzip2 files whose names end in .gz or .bz2');
  }
  refuseKnownBinary(head);
  const { name, markBytes } = sniffEncoding(head);
  if (name) throw new Refusal(`this is ${name} text, and Spark reads only UTF-8; convert it first`);
  const finder = new LayoutFinder(path, new Encoding(), wishes, { isLive: false, like });
  const finding = finder.add(head.subarray(markBytes), isWhole ? 'ended' : 'flowing');
  if (!finding || finding.layout.columns) return finding;
  throw new Refusal(
    `Spark reads edge lists, CSV, JSON Lines and Parquet, but this is ${describeLayout(finding.layout)}`,
  );
}

async function inspectParquet(
  cluster: Cluster,
  files: InputFile[],
  wishes: Wishes,
): Promise<Source> {
  const columns = await cluster.columns(files.map(({ path }) => path));
  const names = columns.map(({ name }) => name);
  const { roles, doubts = [] } = assignRoles(new Grid(names, [], false), wishes);
  const layout = { format: 'parquet' as const, ...roles };
  for (const { name, type } of [columns[layout.columns.source], columns[layout.columns.target]]) {
    if (ID_TYPE.test(type)) continue;
    throw new Refusal(
      `column ${quoted(name)} is of type ${type}, but on Spark ids must be integers or text; ` +
        'see --source-column and --target-column',
    );
  }
  const bytes = files.reduce((sum, file) => sum + file.bytes, 0);
  return {
    groups: [{ layout, files }],
    records: bytes / PARQUET_BYTES_PER_RECORD,
    longestHead: 0,
    doubts: new Map(doubts.map((doubt) => [doubt, files[0].path])),
  };
}

function recordsIn(file: InputFile, { bytes, isCompressed }: Head): number {
  const lines = bytes.reduce((count, byte) => count + Number(byte === LF), 1);
  if (bytes.length < HEAD_BYTES) return lines;
  return (lines / bytes.length) * file.bytes * (isCompressed ? COMPRESSION_RATIO : 1);
}

async function* withHeads(cluster: Cluster, files: InputFile[]): AsyncGenerator<[InputFile, Head]> {
  for (let start = 0; start < files.length; start += HEADS_AT_ONCE) {
    const batch = files.slice(start, start + HEADS_AT_ONCE);
    const heads = await cluster.heads(
      batch.map(({ path }) => path),
      HEAD_BYTES,
    );
    yield* batch.map((file, i): [InputFile, Head] => [file, heads[i]]);
  }
}

/** Looks at ever more of the file until its layout shows. `like` is the previous part's. */
async function inspectText(
  cluster: Cluster,
  path: string,
  first: Head,
  wishes: Wishes,
  like?: Layout,
): Promise<Finding & { head: Head }> {
  for (
    let head = first, length = HEAD_BYTES;
    ;
    [head] = await cluster.heads([path], (length *= 8))
  ) {
    const finding = findingOf(path, head.bytes, head.bytes.length < length, wishes, like);
    if (finding) return { ...finding, head };
  }
}

export async function inspect(cluster: Cluster, input: string, wishes: Wishes): Promise<Source> {
  const listed = await cluster.files(input);
  if (listed.length === 0) {
    throw new InputError(input, undefined, 'no such file, or a folder with no files');
  }
  const files = listed.filter(({ bytes }) => bytes > 0);
  const source: Source = { groups: [], records: 0, longestHead: 0, doubts: new Map() };
  let like: Layout | undefined;
  for await (const [file, first] of withHeads(cluster, files)) {
    try {
      const isParquet = wishes.format === 'parquet' || PARQUET.test(magicOf(first.bytes));
      if (isParquet && !like) return await inspectParquet(cluster, files, wishes);
      if (isParquet) throw new Refusal('Spark cannot read Parquet and text files in one job');
      const {
        layout,
        head,
        doubts = [],
      } = await inspectText(cluster, file.path, first, wishes, like);
      const group = source.groups.find((other) => isDeepStrictEqual(other.layout, layout));
      if (group) group.files.push(file);
      else source.groups.push({ layout, files: [file] });
      source.records += recordsIn(file, head);
      source.longestHead = Math.max(source.longestHead, head.bytes.length);
      for (const doubt of doubts) source.doubts.set(doubt, source.doubts.get(doubt) ?? file.path);
      like = layout;
    } catch (error) {
      throw named(error, file.path);
    }
  }
  return source;
}
