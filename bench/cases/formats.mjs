import { writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { rewritePairs, writeLines } from '../harness/lines.mjs';
import { zipOf } from '../harness/zip.mjs';

/** JSON Lines of the whole generated graph would take 2.4 GB, so a share of it is used. */
const SHARE = 0.1;

/** A different 19-digit number for each vertex, with no digits in common to speak of. */
const longId = (id) =>
  10n ** 18n + ((BigInt(id) * 5_700_357_409_661_599_243n) % 8_999_999_999_999_999_999n);

const FORMS = [
  {
    name: 'CSV with a header',
    file: 'header.csv',
    header: 'source,target\n',
    line: (u, v) => `${u},${v}`,
    atMost: 1.2,
  },
  {
    name: '19-digit ids',
    file: 'long.txt',
    line: (u, v) => `${longId(u)} ${longId(v)}`,
    atMost: 2,
  },
  { name: 'text ids', file: 'text.txt', line: (u, v) => `user_${u} user_${v}`, atMost: 2 },
  {
    name: 'JSON Lines',
    file: 'objects.jsonl',
    line: (u, v) => `{"src":"${u}","dst":"${v}"}`,
    atMost: 4,
  },
];

/** Edges of the larger document. Excel's own limit is a little over a million rows. */
const DOCUMENT_EDGES = 1e6;

/** Edge i of a band, in which each vertex is joined to the next four. */
const bandEdge = (i) => [i >> 2, (i >> 2) + 1 + (i & 3)];

function writeGraphml(path, edges) {
  const vertices = bandEdge(edges - 1)[1] + 1;
  writeLines(path, vertices + edges + 2, (line) => {
    if (line === 0) return '<graphml><graph edgedefault="undirected">';
    if (line <= vertices) return `<node id="v${line - 1}"/>`;
    if (line > vertices + edges) return '</graph></graphml>';
    const [u, v] = bandEdge(line - 1 - vertices);
    return `<edge source="v${u}" target="v${v}"><data key="weight">1.5</data></edge>`;
  });
}

/** The ids are shared strings, as Excel writes them. */
function writeWorkbook(path, edges) {
  const joined = (length, textOf) => Array.from({ length }, (_, i) => textOf(i)).join('');
  const row = (i) => {
    const cells = bandEdge(i).map((v, x) => `<c r="${'AB'[x]}${i + 1}" t="s"><v>${v}</v></c>`);
    return `<row r="${i + 1}">${cells.join('')}</row>`;
  };
  const link = (kind) => `<Relationship Id="${kind}" Type="/${kind}" Target="${kind}.xml"/>`;
  const strings = joined(bandEdge(edges - 1)[1] + 1, (v) => `<si><t>v${v}</t></si>`);
  const workbook = zipOf({
    'xl/workbook.xml':
      '<workbook><sheets><sheet name="edges" r:id="worksheet"/></sheets></workbook>',
    'xl/_rels/workbook.xml.rels': `<Relationships>${link('worksheet')}${link('sharedStrings')}</Relationships>`,
    'xl/sharedStrings.xml': `<sst>${strings}</sst>`,
    'xl/worksheet.xml': `<worksheet><sheetData>${joined(edges, row)}</sheetData></worksheet>`,
  });
  writeFileSync(path, workbook);
}

const DOCUMENTS = [
  { name: 'GraphML', ending: 'graphml', write: writeGraphml, flags: [] },
  { name: 'xlsx', ending: 'xlsx', write: writeWorkbook, flags: ['--no-header'] },
];

function answer({ rows }) {
  const { records, vertices, edges, triangles } = rows.at(-1);
  return { records, vertices, edges, triangles };
}

const ingestOf = (file) => ['ingest', file, '--quiet', '--emit-every', '1e6'];

export default [
  {
    name: 'formats',
    title:
      'Ingest of a tenth of the generated graph in other forms, against the plain integer list',
    async run(bench) {
      const plain = await bench.generated(SHARE);
      const inputs = [{ name: 'plain integers', file: plain }];
      for (const form of FORMS) {
        const file = await bench.cached(`${basename(plain)}-${form.file}`, (path) =>
          rewritePairs(plain, path, form),
        );
        inputs.push({ name: form.name, file });
      }
      const ours = inputs.map(({ name, file }) => bench.stream(ingestOf(file), { name, answer }));
      const baselines = (bench.hasBinary('baseline') ? inputs : []).map(({ name, file }) =>
        bench.binary('baseline', ingestOf(file), { name: `${name}, baseline`, answer }),
      );
      const results = await bench.race([...ours, ...baselines]);
      FORMS.forEach(({ name, atMost }, i) =>
        bench.ratio(name, results[i + 1], results[0], { atMost }),
      );
      results.slice(ours.length).forEach((baseline, i) => {
        bench.ratio(`${inputs[i].name}, against the baseline`, results[i], baseline, {
          atMost: 1.03,
        });
      });
    },
  },
  {
    name: 'formats-documents',
    title: 'GraphML and xlsx, at one size and at ten times that',
    async run(bench) {
      const tenth = 4 * Math.ceil((bench.scale * DOCUMENT_EDGES) / 40);
      for (const { name, ending, write, flags } of DOCUMENTS) {
        const results = [];
        for (const edges of [tenth, 10 * tenth]) {
          const file = await bench.cached(`band-${edges}.${ending}`, (path) => write(path, edges));
          const contender = bench.stream([...ingestOf(file), ...flags], {
            name: `${name}, ${edges} edges`,
            answer,
          });
          // Each vertex closes six triangles with its next four, but near the end of the band.
          const triangles = 6 * (edges / 4) - 10;
          const expected = { records: edges, vertices: edges / 4 + 4, edges, triangles };
          results.push(...(await bench.race([contender], { expected })));
        }
        bench.ratio(`${name} at ten times the size`, results[1], results[0], { atMost: 11 });
      }
    },
  },
];
