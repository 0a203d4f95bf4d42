// What bytes hold, told by how they start: text that is read by lines, or something whole.
// A live feed must not wait, so "not yet" is only said of a start that holds no record.
import type { Wishes } from '../wishes.js';
import { findPair } from './column-names.js';
import { sniffEncoding } from './signatures.js';

const DOCUMENT_KINDS = ['graphml', 'gexf', 'gml', 'node-link'] as const;
export type DocumentKind = (typeof DOCUMENT_KINDS)[number];

export const isDocumentKind = (name?: string): name is DocumentKind =>
  DOCUMENT_KINDS.includes(name as DocumentKind);

/** `columns` is Parquet or Arrow. A workbook is a `zip` until its members are known. */
export type ContentKind = 'text' | 'zip' | 'tar' | 'columns' | 'json-array' | DocumentKind;

/** What has not shown itself by here is text. */
const SNIFFED_BYTES = 1 << 20;

/** `resting` is the end of a followed file, which more may be appended to. */
export type Progress = 'flowing' | 'resting' | 'ended';

const TAR_MAGIC_END = 265;

const MAGIC_NUMBERS: [RegExp, ContentKind][] = [
  [/^504b(0304|0506)/, 'zip'],
  [/^.{514}7573746172(00|202000)/, 'tar'],
  // After Parquet's magic number comes a page header, or in a file without rows the footer.
  [/^5041523115/, 'columns'],
  // An Arrow file, or the marker and the padded length that start an Arrow stream.
  [/^(4152524f57310000|ffffffff.[08]....00)/, 'columns'],
];

/** The text from its first character that is not blank. Only its ASCII matters. */
function startOf(head: Buffer): string {
  const { name, markBytes } = sniffEncoding(head);
  const bytes = head.subarray(markBytes, SNIFFED_BYTES);
  if (!name) return bytes.toString('latin1').replace(/^[ \t\r\n]+/, '');
  const units = Buffer.from(bytes.subarray(0, bytes.length & ~1));
  return (name === 'utf-16be' ? units.swap16() : units).toString('utf16le').trimStart();
}

function xmlKindOf(text: string): ContentKind | undefined {
  if (!/^<(\?xml|!--|!DOCTYPE|([\w.-]+:)?(graphml|gexf)(\s|>\s*(<|$)))/.test(text)) return 'text';
  // Comments may hold tags, and so may the quoted values of a DTD.
  const markup = /<!--[^]*?(?:-->|$)|<\?[^]*?(?:\?>|$)|"[^"]*"?|'[^']*'?|<([\w.:-]+)[\s/>]/g;
  for (const [, root] of text.matchAll(markup)) {
    const name = root?.slice(root.indexOf(':') + 1);
    if (name) return name === 'graphml' || name === 'gexf' ? name : 'text';
  }
  return undefined;
}

/** GML may say who wrote it, in keys and values ahead of the graph. */
function gmlKindOf(text: string): ContentKind | undefined {
  const remark = /\s*(?:#.*[\r\n]|(?:creator|version|comment)\s+(?:"[^"]*"|[\d.]+\s))/iy;
  let at = 0;
  while (remark.test(text)) at = remark.lastIndex;
  const rest = text.slice(at).trimStart();
  if (/^(?:[A-Za-z_]\w*\s+(?:"[^"]*"|[\w.-]+)\s+){0,16}graph\s*\[/.test(rest)) return 'gml';
  const isUnfinished = /^(?:.{0,64}|#.*|graph\s*|creator\s+"[^"]*)$/i.test(rest);
  return isUnfinished ? undefined : 'text';
}

function parsed(line: string): object | undefined {
  try {
    return /^[[{]/.test(line) ? JSON.parse(line) : undefined;
  } catch {
    return undefined;
  }
}

const GRAPH_KEY = /"(?:nodes|links|edges|elements)"\s*:\s*[[{]/;
const CYTOSCAPE_ELEMENTS = /^\[\s*\{\s*(?:"group"\s*:\s*"(?:nodes|edges)"|"data"\s*:\s*\{)/;

/** One JSON document, unless its lines are JSON on their own. */
function jsonKindOf(text: string, progress: Progress, wishes: Wishes): ContentKind | undefined {
  const isArray = text[0] === '[';
  if (!/^(?:\{\s*(?:"|$)|\[\s*(?:[[{]|$))/.test(text)) return 'text';
  const lines = text.split(/[\r\n]+/, 4).filter((line) => line.trim() !== '');
  const first = parsed(lines[0]);
  if (first && lines.length > 1) return 'text';
  if (isArray) {
    // A first line that is cut short, or a pair in a notation of its own, is no open array.
    const isOpen = !first && (lines.length === 1 || /[[{,]\s*$|^\[\s*\{/.test(lines[0]));
    if (!first && !isOpen && !/^\s*[,\]]/.test(lines[1])) return 'text';
    if (progress === 'flowing' && lines.length < 4) return undefined;
    if (!/^\[\s*[[{]/.test(text)) return progress === 'ended' ? 'text' : undefined;
    return CYTOSCAPE_ELEMENTS.test(text) ? 'node-link' : 'json-array';
  }
  if (first) {
    const keys = Object.keys(first);
    const isRecord = findPair(keys) || keys.includes(String(wishes.columns.source));
    if (isRecord || !GRAPH_KEY.test(lines[0])) return 'text';
    return progress === 'flowing' ? undefined : 'node-link';
  }
  // A document has a whole object for a line only inside a list.
  if (!/[[{,]\s*$/.test(lines[0]) && lines.length > 1 && parsed(lines[1])) return 'text';
  if (progress === 'flowing' && lines.length === 1) return undefined;
  if (GRAPH_KEY.test(text)) return 'node-link';
  return lines.slice(1).some(parsed) ? 'text' : undefined;
}

function documentKindOf(head: Buffer, progress: Progress, wishes: Wishes): ContentKind | undefined {
  // Most inputs start with an id, and are spared a look at the rest.
  if (head[0] >= 0x30 && head[0] <= 0x39) return 'text';
  const text = startOf(head);
  if (text[0] === '<') return xmlKindOf(text);
  return text[0] === '{' || text[0] === '[' ? jsonKindOf(text, progress, wishes) : gmlKindOf(text);
}

/** Nothing if it takes more bytes to tell. An archive is one whatever the flags say of its members. */
export function contentKindOf(
  head: Buffer,
  progress: Progress,
  wishes: Wishes,
): ContentKind | undefined {
  const { format } = wishes;
  const packed = kindByMagic(head);
  if (packed) return packed;
  const isAll = progress === 'ended' || head.length >= SNIFFED_BYTES;
  if (!isAll && head.length < TAR_MAGIC_END && !/[\r\n]/.test(head.toString('latin1'))) {
    // The start of a tar file is a name and then zeros. Text without a line break has no record.
    if (progress === 'flowing' || !/[>\]}]\s*$/.test(head.toString('latin1'))) return undefined;
  }
  if (format === 'parquet' || format === 'arrow') return 'columns';
  if (format && format !== 'jsonl') return isDocumentKind(format) ? format : 'text';
  const kind =
    documentKindOf(head, isAll ? 'ended' : progress, wishes) ?? (isAll ? 'text' : undefined);
  return format && kind && kind !== 'json-array' ? 'text' : kind;
}

function kindByMagic(head: Buffer): ContentKind | undefined {
  const hex = head.toString('hex', 0, TAR_MAGIC_END);
  return MAGIC_NUMBERS.find(([pattern]) => pattern.test(hex))?.[1];
}

export function containerOf(head: Buffer): 'zip' | 'tar' | undefined {
  const kind = kindByMagic(head);
  return kind === 'zip' || kind === 'tar' ? kind : undefined;
}
