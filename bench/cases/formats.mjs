import { closeSync, createReadStream, openSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';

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

async function rewrite(plain, path, { header = '', line }) {
  const out = openSync(path, 'w');
  writeFileSync(out, header);
  let rest = '';
  for await (const text of createReadStream(plain, 'latin1')) {
    const lines = (rest + text).split('\n');
    rest = lines.pop();
    writeFileSync(out, lines.map((pair) => `${line(...pair.split(/\s/))}\n`).join(''));
  }
  closeSync(out);
}

export default [
  {
    name: 'formats',
    title:
      'Ingest of a tenth of the generated graph in other forms, against the plain integer list',
    async run(bench) {
      const plain = await bench.generated(SHARE);
      const answer = ({ rows }) => {
        const { records, vertices, edges, triangles } = rows.at(-1);
        return { records, vertices, edges, triangles };
      };
      const ingest = (name, file) =>
        bench.stream(['ingest', file, '--quiet', '--emit-every', '1e6'], { name, answer });
      const contenders = [ingest('plain integers', plain)];
      for (const form of FORMS) {
        const file = await bench.cached(`${basename(plain)}-${form.file}`, (path) =>
          rewrite(plain, path, form),
        );
        contenders.push(ingest(form.name, file));
      }
      const [base, ...others] = await bench.race(contenders);
      FORMS.forEach(({ name, atMost }, i) => bench.ratio(name, others[i], base, { atMost }));
    },
  },
];
