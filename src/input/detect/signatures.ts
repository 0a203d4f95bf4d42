// Files that are no edge lists, told by how they start. Archives and graph documents come here only
// where they are not read: on Spark, or under an --input-format that takes them for lines.
import { Refusal } from '../faults.js';
import { isLgl } from './lgl.js';

const UNPACK = 'unpack it first, or pipe its content to standard input (-)';
const EXPORT = 'export its edges as CSV, JSON Lines or Parquet';
const SAVE = 'save the sheet as xlsx or CSV';
const AS_DOCUMENT = `read it without --input-format and not on Spark, or ${EXPORT}`;
const CONVERT = 'convert it to GraphML or an edge list';

/** The first bytes in hexadecimal, what they mean, and the way out. */
const MAGIC_NUMBERS: [RegExp, string, string?][] = [
  [/^89504e47/, 'a PNG image'],
  [/^ffd8ff/, 'a JPEG image'],
  [/^474946383[79]61/, 'a GIF image'],
  [/^(49492a00|4d4d002a)/, 'a TIFF image'],
  [/^255044462d\d\d2e/, 'a PDF document'],
  [/^504b0[357]0[468]/, 'a ZIP archive or a workbook', 'unzip it, or save the sheet as CSV'],
  [/^d0cf11e0/, 'an old or encrypted Excel or Word file', SAVE],
  [/^53514c69746520666f726d6174203300/, 'an SQLite database, such as a checkpoint'],
  [/^fd377a585a/, 'an xz archive', UNPACK],
  [/^377abcaf/, 'a 7z archive', UNPACK],
  [/^526172211a/, 'a RAR archive', UNPACK],
  [/^04224d18/, 'an LZ4 archive', UNPACK],
  [/^(1f8b|28b52ffd|425a683.314159)/, 'compressed data that was compressed again', UNPACK],
  [/^.{514}7573746172(00|202000)/, 'a tar archive', UNPACK],
  [/^5041523115/, 'compressed Parquet', 'unpack it first'],
  [/^(4152524f573100|ffffffff.[08]....00)/, 'an Arrow file', AS_DOCUMENT],
  [/^4645413100/, 'a Feather file of version 1', 'write it as version 2, or as Parquet'],
  [/^(4f626a01|934e554d5059|89484446)/, 'an Avro, NumPy or HDF5 file', EXPORT],
  [/^(fffe0000|0000feff)/, 'UTF-32 text', 'save it as UTF-8'],
];

const OTHER_TEXTS: [RegExp, string, string?][] = [
  [/^<(!doctype html|html|head|body|title|h1)[\s>]/i, 'an HTML page', 'did a download fail?'],
  [
    /^(<[?!][^>]*>\s*)*<([\w.-]+:)?(graphml|gexf)(\s|>\s*<)/,
    'a GraphML or GEXF document',
    AS_DOCUMENT,
  ],
  [/^<(\?xml|!--|!doctype|svg)|^<(\w+)[^>]*>.*<\/\w+>/i, 'an XML document', CONVERT],
  [/^[45]\d\d:? (not found|forbidden|unauthorized|bad |internal )/i, "a server's error message"],
  [/^version https:\/\/git-lfs/, 'a Git LFS pointer', 'fetch the file with git lfs pull'],
  [/^((Creator|Version) [^\n]*\n)*graph\s*\[/, 'a GML document', AS_DOCUMENT],
  // On one line, it may be too long for the sample to show that it is no line of JSON Lines.
  [/^\{\s*"(directed|multigraph|nodes|links|edges)"\s*:.{280,}$/, 'node-link JSON', AS_DOCUMENT],
  [/^(strict\s+)?(di)?graph(\s*"[^"]*"|\s+[^\s{]+)?\s*\{/i, 'a Graphviz document', CONVERT],
  [
    /^dl[\s,]+(n[rcm]?\s*=|n \d+\s+format\b|format\s*=)|^dl\nn\s+\d/i,
    'a UCINET DL document',
    CONVERT,
  ],
  [/^>>(di)?(graph|sparse)6<</, 'a graph6 file', CONVERT],
  [/^nodedef>/i, 'a GDF document', CONVERT],
];

/** Zip files that are documents, by a member that each has. */
const PACKAGES: [string, string, string][] = [
  ['xl/workbook.bin', 'a binary Excel workbook (xlsb)', SAVE],
  ['META-INF/manifest.xml', 'an OpenDocument file, such as ods', SAVE],
  ['Index/Document.iwa', 'a Numbers or Pages document', SAVE],
  ['[Content_Types].xml', 'an Office document that is no workbook', EXPORT],
];

const notAnEdgeList = (kind: string, wayOut?: string): Refusal =>
  new Refusal(`this is ${kind}, not an edge list${wayOut ? `; ${wayOut}` : ''}`);

function refuseKnown(kinds: [RegExp, string, string?][], start: string): void {
  const [, kind, wayOut] = kinds.find(([pattern]) => pattern.test(start)) ?? [];
  if (kind) throw notAnEdgeList(kind, wayOut);
}

export const refuseKnownBinary = (head: Buffer): void =>
  refuseKnown(MAGIC_NUMBERS, head.toString('hex', 0, 300));

export function refuseKnownPackage(members: ReadonlyMap<string, unknown>): void {
  const [, kind, wayOut] = PACKAGES.find(([member]) => members.has(member)) ?? [];
  if (kind) throw notAnEdgeList(kind, wayOut);
}

/** Each node on a line with its label, then a lone `#`, then edges between those nodes. */
function isTgf(lines: string[]): boolean {
  const mark = lines.indexOf('#');
  if (mark < 2) return false;
  const [nodes, edges] = [lines.slice(0, mark), lines.slice(mark + 1)].map((part) =>
    part.map((line) => line.split(/[ \t]+/)),
  );
  const ids = new Set(nodes.map(([id]) => id));
  const joinsNodes = ([u, v]: string[]): boolean => ids.has(u) && ids.has(v);
  return (
    ids.size === mark &&
    edges.length > 0 &&
    edges.every(joinsNodes) &&
    nodes.every(([id, label]) => label === id || !ids.has(label))
  );
}

/** Graphviz has the comments of C. */
const LEADING_COMMENTS = /^(?:\s*(?:\/\*[^]*?\*\/|\/\/.*))+\s*/;

/** `lines` are a sample's, comments and all. LGL looks like an edge list, so `isForced` lets it by. */
export function refuseKnownText(lines: string[], isForced = false): void {
  const rows = lines.filter((line) => !/^\s*([#%]|$)/.test(line));
  const text = rows.map((line) => line.slice(0, 300).trim()).join('\n');
  refuseKnown(OTHER_TEXTS, text.replace(LEADING_COMMENTS, '').split('\n', 4).join('\n'));
  if (!isForced && isTgf(lines))
    throw notAnEdgeList('a TGF file, with its nodes above a "#"', 'take those lines out');
  if (isForced || !isLgl(lines)) return;
  throw notAnEdgeList(
    'an LGL file, with neighbours under each "# vertex"',
    `${CONVERT} (NCOL), or give --input-format edges if those lines are comments`,
  );
}

/** Text has next to no control characters. Random bytes are a tenth of them. */
export function refuseBinary(lines: string[], delimiter = '\x01'): void {
  const text = lines.join('\n').slice(0, 4096).replaceAll(delimiter, ',');
  const controls = text.replace(/[\t\n -\xff]/g, '').length;
  const isText =
    !text.includes('\0') && !Buffer.from(text, 'latin1').toString().slice(0, -1).includes('\ufffd');
  if (isText || controls <= 2 || controls < text.length / 25) return;
  throw new Refusal('this is binary data, not an edge list; if it is text, give its --encoding');
}

/** The encoding that the first four bytes show, and the length of a byte-order mark. */
export function sniffEncoding(head: Buffer, wish?: string): { name?: string; markBytes: number } {
  const hex = head.toString('hex', 0, 4);
  const marked = hex.startsWith('fffe')
    ? 'utf-16le'
    : hex.startsWith('feff')
      ? 'utf-16be'
      : undefined;
  if (marked) return { name: marked, markBytes: 2 };
  if (hex.startsWith('efbbbf')) return { name: wish, markBytes: 3 };
  const shown = /^((?!00)..00){2}/.test(hex)
    ? 'utf-16le'
    : /^(00(?!00)..){2}/.test(hex)
      ? 'utf-16be'
      : undefined;
  return { name: wish === 'utf-16' ? (shown ?? 'utf-16le') : (wish ?? shown), markBytes: 0 };
}
