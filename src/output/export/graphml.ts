// GraphML, with each vertex's figures as attributes.
import type { Snapshot } from '../../graph/snapshot.js';
import { type TextStyle, plainCharacters } from '../byte-writer.js';
import { printIdLines } from '../id-lines.js';
import { withSink } from '../sink.js';
import { unicodeEscape } from '../terminal-text.js';
import {
  type ExportOptions,
  type Figure,
  edgePages,
  figuresOf,
  printVertexLines,
} from './content.js';

// XML 1.0 has no way to write these characters. They become \uXXXX, and so does the backslash of
// an id that already reads that way, so that two ids never merge.
const UNWRITABLE = /[^\t\n\r -\ufffd\u{10000}-\u{10ffff}]|\\(?=u[0-9a-f]{4})/gu;
// A parser would turn a raw tab or line end in an attribute into a space.
const NEEDS_REFERENCE = /[&<>"\p{Cc}\p{Cf}\u2028\u2029]/gu;

const headerOf = (figures: readonly Figure[]): string =>
  [
    '<?xml version="1.0" encoding="UTF-8"?>',
    '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">',
    ...figures.map(
      ({ name, type }) => `<key id="${name}" for="node" attr.name="${name}" attr.type="${type}"/>`,
    ),
    '<graph edgedefault="undirected">\n',
  ].join('\n');

/** Returns what the user should be told. */
export async function exportGraphml(snapshot: Snapshot, options: ExportOptions): Promise<string[]> {
  let isAnyRespelled = false;
  const style: TextStyle = {
    plain: plainCharacters('&<>"\\'),
    escape(id) {
      const writable = id.replace(UNWRITABLE, unicodeEscape);
      isAnyRespelled ||= writable !== id;
      return writable.replace(NEEDS_REFERENCE, (mark) => `&#${mark.codePointAt(0)};`);
    },
  };

  await withSink(options, async (sink) => {
    const figures = await figuresOf(snapshot, options);
    const data = figures.map(({ name }, i) => `${i === 0 ? '">' : '</data>'}<data key="${name}">`);
    const glue = ['<node id="', ...data, '</data></node>\n'];
    const nodes = { header: headerOf(figures), glue, style };
    await printVertexLines(sink, snapshot, figures, nodes, options);
    const edges = { glue: ['<edge source="', '" target="', '"/>\n'], style };
    await printIdLines(sink, snapshot.ids, edgePages(snapshot, options), edges);
    await sink.write(Buffer.from('</graph>\n</graphml>\n'));
  });
  return isAnyRespelled
    ? ['XML cannot hold some characters of these ids: they are written as \\uXXXX']
    : [];
}
