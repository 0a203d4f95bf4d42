// Writes a graph in each form that the reader knows.
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { parquetWriteBuffer } from 'hyparquet-writer';

const pairsOf = (id) => fc.array(fc.tuple(id, id), { minLength: 1, maxLength: 25 });
const textOf = (alphabet) =>
  fc.string({ unit: fc.constantFrom(...alphabet), maxLength: 5 }).map((middle) => `k${middle}q`);

const integer = fc.oneof(fc.nat(30), fc.nat(), fc.bigInt(0n, 10n ** 22n)).map(String);
// In Windows-1252, é and two euro signs would by chance be valid UTF-8.
const word = fc.oneof(integer, textOf([...'az07#é', 'e€']));
const anyText = fc.oneof(integer, textOf('a7#é𝒳 ,;|"\\\t\r\n'));
const vertex = fc.integer({ min: 1, max: 12 }).map(String);

/** A first row of numbers keeps a file without a header from being ambiguous. */
const headless = (id) => pairsOf(id).map((pairs) => [['0', '1'], ...pairs]);

const joined = (lines, eol) => lines.map((line) => line + eol).join('');
const quote = (id) => (/^[\w#é€]+$/.test(id) ? id : `"${id.replaceAll('"', '""')}"`);
const spaced = (pairs, prefix = '') => pairs.map((pair) => prefix + pair.join(' '));
const list = (pairs, eol) =>
  joined(['# edges', ...pairs.map((pair, i) => pair.join(i % 3 ? ' ' : '\t'))], eol);
const table = (mark) => (pairs, eol) =>
  joined(
    [['n', 'Target', 'Source'], ...pairs.map(([u, v], i) => [i, quote(v), quote(u)])].map((row) =>
      row.join(mark),
    ),
    eol,
  );
const number = (id) => (/^\d+$/.test(id) ? id : JSON.stringify(id));

/** Both directions of each edge, in the order of a METIS file. */
const adjacency = pairsOf(vertex).map((pairs) => {
  const arcs = [['1', '2'], ...pairs]
    .filter(([u, v]) => u !== v)
    .flatMap(([u, v]) => [`${u} ${v}`, `${v} ${u}`]);
  return [...new Set(arcs)].map((arc) => arc.split(' ')).sort((a, b) => a[0] - b[0]);
});

function metis(arcs, eol) {
  const around = (u) => arcs.filter((arc) => arc[0] === String(u)).map((arc) => arc[1]);
  return joined(
    [`12 ${arcs.length / 2}`, ...Array.from({ length: 12 }, (_, i) => around(i + 1).join(' '))],
    eol,
  );
}

export const parquetOf = (columnData, options = {}) =>
  Buffer.from(parquetWriteBuffer({ columnData, rowGroupSize: 7, ...options }));

export const FORMS = {
  'a list': { pairs: headless(word), write: list },
  'a list in gzip': { pairs: headless(word), write: (pairs, eol) => gzipSync(list(pairs, eol)) },
  'a list in Windows-1252': {
    pairs: headless(word),
    write: (pairs, eol) => Buffer.from(list(pairs, eol).replaceAll('€', '\x80'), 'latin1'),
  },
  'CSV without a header': {
    pairs: headless(word),
    write: (pairs, eol) =>
      joined(
        pairs.map((pair) => pair.join(',')),
        eol,
      ),
  },
  commas: { pairs: pairsOf(anyText), write: table(',') },
  semicolons: { pairs: pairsOf(anyText), write: table(';') },
  pipes: { pairs: pairsOf(anyText), write: table('|') },
  tabs: { pairs: pairsOf(anyText), write: table('\t') },
  'CSV in UTF-16': {
    pairs: pairsOf(anyText),
    write: (pairs, eol) => Buffer.from(`\ufeff${table(',')(pairs, eol)}`, 'utf16le'),
  },
  'JSON objects': {
    pairs: pairsOf(anyText),
    write: (pairs, eol) =>
      joined(
        pairs.map(([u, v]) => `{"dst": ${number(v)},"ok":true,"src":${JSON.stringify(u)}}`),
        eol,
      ),
  },
  'JSON arrays': {
    pairs: pairsOf(anyText),
    write: (pairs, eol) =>
      joined(
        pairs.map((pair) => `[${pair.map(number).join(', ')}]`),
        eol,
      ),
  },
  'Matrix Market': {
    pairs: pairsOf(vertex),
    vertices: 12,
    write: (pairs, eol) =>
      joined(
        [
          '%%MatrixMarket matrix coordinate pattern general',
          `12 12 ${pairs.length}`,
          ...spaced(pairs),
        ],
        eol,
      ),
  },
  DIMACS: {
    pairs: pairsOf(vertex),
    vertices: 12,
    write: (pairs, eol) =>
      joined(['c a graph', `p edge 12 ${pairs.length}`, ...spaced(pairs, 'e ')], eol),
  },
  Pajek: {
    pairs: pairsOf(vertex),
    vertices: 12,
    write: (pairs, eol) =>
      joined(
        [
          '*Vertices 12',
          '1 "one"',
          '*Arcs',
          ...spaced(pairs.slice(0, 3)),
          '*Edgeslist',
          ...spaced(pairs.slice(3)),
        ],
        eol,
      ),
  },
  METIS: { pairs: adjacency, vertices: 12, write: metis },
  KONECT: {
    pairs: pairsOf(vertex),
    write: (pairs, eol) => joined(['% sym unweighted', ...spaced(pairs)], eol),
  },
  Parquet: {
    pairs: pairsOf(anyText),
    isSeekable: true,
    write: (pairs) =>
      parquetOf(
        ['src', 'dst'].map((name, end) => ({
          name,
          data: pairs.map((pair) => pair[end]),
          type: 'STRING',
        })),
      ),
  },
};

/** Random graphs in this form, as their pairs and their bytes. */
export const written = (form) =>
  fc
    .tuple(form.pairs, fc.constantFrom('\n', '\r\n', '\r'))
    .map(([pairs, eol]) => ({ pairs, bytes: Buffer.from(form.write(pairs, eol)) }));

/** The bytes with a few of them changed, dropped or added. */
export const mutated = (bytes) =>
  fc
    .array(
      fc.tuple(
        fc.nat(),
        fc.nat(2),
        fc.oneof(
          fc.uint8Array({ maxLength: 2 }),
          fc.constantFrom(...' \t\r\n,"#0\\').map(Buffer.from),
        ),
      ),
      { minLength: 1, maxLength: 4 },
    )
    .map((edits) =>
      edits.reduce((now, [place, dropped, added]) => {
        const at = place % (now.length + 1);
        return Buffer.concat([now.subarray(0, at), added, now.subarray(at + dropped)]);
      }, bytes),
    );
