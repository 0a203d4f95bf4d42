// Files that are no edge lists, told by how they start.
import { Refusal } from '../faults.js';

const UNPACK = 'unpack it first, or pipe its content to standard input (-)';
const EXPORT = 'export its edges as CSV, JSON Lines or Parquet';
const SAVE = 'save the sheet as CSV';

/** The first bytes in hexadecimal, what they mean, and the way out. */
const MAGIC_NUMBERS: [RegExp, string, string?][] = [
  [/^89504e47/, 'a PNG image'],
  [/^ffd8ff/, 'a JPEG image'],
  [/^474946383[79]61/, 'a GIF image'],
  [/^(49492a00|4d4d002a)/, 'a TIFF image'],
  [/^255044462d\d\d2e/, 'a PDF document'],
  [/^504b0[357]0[468]/, 'a ZIP archive or a spreadsheet (xlsx, ods)', `unzip it, or ${SAVE}`],
  [/^d0cf11e0/, 'an Excel or Word file', SAVE],
  [/^53514c69746520666f726d6174203300/, 'an SQLite database, such as a checkpoint'],
  [/^fd377a585a/, 'an xz archive', UNPACK],
  [/^377abcaf/, 'a 7z archive', UNPACK],
  [/^526172211a/, 'a RAR archive', UNPACK],
  [/^04224d18/, 'an LZ4 archive', UNPACK],
  [/^(1f8b|28b52ffd|425a683.314159)/, 'an archive inside an archive', UNPACK],
  [/^.{514}7573746172(00|202000)/, 'a tar archive', UNPACK],
  [/^5041523115/, 'Parquet in a pipe or an archive', 'give the path of the plain Parquet file'],
  [
    /^(4f626a01|4152524f573100|934e554d5059|89484446)/,
    'an Avro, Arrow, NumPy or HDF5 file',
    EXPORT,
  ],
  [/^(fffe0000|0000feff)/, 'UTF-32 text', 'save it as UTF-8'],
];

const OTHER_TEXTS: [RegExp, string, string?][] = [
  [/^<(!doctype html|html|head|body|title|h1)[\s>]/i, 'an HTML page', 'did a download fail?'],
  [/^<(\?xml|!--|!doctype|graphml|gexf|svg)|^<(\w+)[^>]*>.*<\/\w+>/i, 'an XML document', EXPORT],
  [/^[45]\d\d:? (not found|forbidden|unauthorized|bad |internal )/i, "a server's error message"],
  [/^version https:\/\/git-lfs/, 'a Git LFS pointer', 'fetch the file with git lfs pull'],
  [/^(Creator "[^\n]*\n)?(Version [^\n]*\n)?graph\s*\[/, 'a GML document', EXPORT],
  [/^(strict )?(di)?graph( +[^\s{]+)?\s*\{/, 'a Graphviz document', EXPORT],
  [/^(nodedef>|dl n ?=)/i, 'a GDF or UCINET document', EXPORT],
];

function refuseKnown(kinds: [RegExp, string, string?][], start: string): void {
  const [, kind, wayOut] = kinds.find(([pattern]) => pattern.test(start)) ?? [];
  if (kind) throw new Refusal(`this is ${kind}, not an edge list${wayOut ? `; ${wayOut}` : ''}`);
}

export const refuseKnownBinary = (head: Buffer): void =>
  refuseKnown(MAGIC_NUMBERS, head.toString('hex', 0, 300));

export const refuseKnownText = (lines: string[]): void =>
  refuseKnown(
    OTHER_TEXTS,
    lines
      .slice(0, 4)
      .map((line) => line.slice(0, 300).trim())
      .join('\n'),
  );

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
