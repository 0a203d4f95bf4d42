// Archives, workbooks and documents for tests.
import { buffer } from 'node:stream/consumers';
import tar from 'tar-stream';
import { zipOf } from '../../bench/harness/zip.mjs';
import { plainRecords } from '../../src/input/chunk-builder.js';

export { zipOf };

export function tarOf(members) {
  const pack = tar.pack();
  for (const [name, content] of Object.entries(members)) pack.entry({ name }, content);
  pack.finalize();
  return buffer(pack);
}

/** Rows of numbers and text. A cell that starts with `<c` is XML, and null is no cell. */
const sheetOf = (rows) =>
  rows
    .map((row, y) => {
      const cells = row.map((value, x) => {
        const place = `<c r="${String.fromCharCode(65 + x)}${y + 1}"`;
        if (value === null) return '';
        if (typeof value === 'number') return `${place}><v>${value}</v></c>`;
        if (value.startsWith('<c')) return value.replace('<c', place);
        return `${place} t="inlineStr"><is><t>${value}</t></is></c>`;
      });
      return cells.join('') && `<row r="${y + 1}">${cells.join('')}</row>`;
    })
    .join('');

/** A sheet whose name ends in `?` is hidden. Style 1 is a built-in date, and 2 a custom one. */
export function workbookOf(sheets, { strings = '', properties = '' } = {}) {
  const names = Object.keys(sheets);
  const link = (id, kind, part) => `<Relationship Id="${id}" Type="x/${kind}" Target="${part}"/>`;
  const entry = (name, i) =>
    `<sheet name="${name}" r:id="s${i}"${name.endsWith('?') ? ' state="hidden"' : ''}/>`;
  return zipOf({
    '[Content_Types].xml': '<Types/>',
    'xl/workbook.xml': `<workbook><workbookPr ${properties}/><sheets>${names.map(entry).join('')}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>
      ${names.map((_, i) => link(`s${i}`, 'worksheet', `/xl/${i}.xml`)).join('')}
      ${link('a', 'styles', 'styles.xml')}${link('b', 'sharedStrings', 'strings.xml')}
      </Relationships>`,
    'xl/styles.xml': `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="yyyy\\-mm\\-dd hh:mm"/>
      <numFmt numFmtId="165" formatCode="0 &quot;days&quot;;[Red]0"/></numFmts>
      <cellStyleXfs><xf numFmtId="14"/></cellStyleXfs>
      <cellXfs>${[0, 14, 164, 165].map((id) => `<xf numFmtId="${id}"/>`).join('')}</cellXfs></styleSheet>`,
    'xl/strings.xml': `<sst>${strings}</sst>`,
    ...Object.fromEntries(
      names.map((name, i) => [
        `xl/${i}.xml`,
        `<worksheet><sheetData>${sheetOf(sheets[name])}</sheetData></worksheet>`,
      ]),
    ),
  });
}

export const graphml = (body) => `<graphml><graph>${body}</graph></graphml>`;

/** The ids of the vertices that chunks declare. */
export const declaredIds = (chunks) =>
  chunks.flatMap(({ declared = [], ...chunk }) => {
    const ends = [...declared].flatMap((code) => [code, code]);
    return plainRecords({ ...chunk, ends, count: declared.length }).map(({ source }) => source);
  });
