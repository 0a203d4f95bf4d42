// GML: keys with values, where a value is a number, a string or a list in square brackets.
// Edges name nodes by `id`. NetworkX numbers those itself and keeps the names in `label`, and
// igraph keeps them in `name`. Labels need not differ, so they name vertices only where all do.
import { Refusal, brokenArchive, quoted } from '../../faults.js';
import type { Layout } from '../../layout.js';
import { Byte } from '../ascii.js';
import type { DocumentReader, Entries } from './entries.js';
import { HeldEdges, distinctNames, requireRoom } from './held-edges.js';
import { Scanner, requireDepth } from './scanner.js';

const [OPEN, CLOSE, HASH] = Buffer.from('[]#');

const FIELDS = { node: ['id', 'label', 'name'], edge: ['source', 'target'] };

const PREDEFINED: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

function withReferencesDecoded(text: string): string {
  return text.replace(/&(?:(amp|lt|gt|quot|apos)|#(\d+|x[\da-fA-F]+));/g, (all, name, number) => {
    if (name) return PREDEFINED[name];
    const code = Number(`0${number}`);
    return code <= 0x10ffff ? String.fromCodePoint(code) : all;
  });
}

/** `+7`, `007` and `7.0` are the number 7. */
const plainNumber = (word: string): string =>
  /^\+?0*([1-9]\d*|0)(?:\.0*)?$/.exec(word)?.[1] ?? word;

const endsWord = (byte: number): boolean =>
  byte <= Byte.Space || byte === OPEN || byte === CLOSE || byte === Byte.Quote;

/** Where the token at `at` ends, or -1 if it may go on. */
function tokenEnd(bytes: Buffer, at: number, isLast: boolean): number {
  const first = bytes[at];
  if (first === OPEN || first === CLOSE) return at + 1;
  if (first === Byte.Quote) return bytes.indexOf(Byte.Quote, at + 1) + 1 || -1;
  let end = at + 1;
  if (first !== HASH) while (end < bytes.length && !endsWord(bytes[end])) end++;
  else while (end < bytes.length && bytes[end] !== Byte.Lf && bytes[end] !== Byte.Cr) end++;
  return end < bytes.length || isLast ? end : -1;
}

export class GmlReader extends Scanner implements DocumentReader {
  /** The keys of the open lists, and the key that awaits its value. */
  private readonly path: string[] = [];
  private key: string | undefined;
  private item: { kind: 'node' | 'edge'; line: number; values: (string | undefined)[] } | undefined;
  private graphs = 0;
  private readonly places = new Map<string, number>();
  private readonly labels: (string | undefined)[] = [];
  private readonly names: (string | undefined)[] = [];
  private readonly edges = new HeldEdges();

  constructor(
    layout: Layout,
    private readonly entries: Entries,
    private readonly notice: (text: string) => void,
  ) {
    super(layout.encoding);
  }

  end(): Iterable<void> {
    if (!this.finish() || this.path.length > 0 || this.key) throw brokenArchive('GML', true);
    if (this.graphs === 0)
      throw new Refusal('there is no GML "graph [" here; check --input-format');
    const named = distinctNames(this.labels) ?? distinctNames(this.names);
    if (!named && this.labels.some((label) => label !== undefined))
      this.notice('vertices go by their ids, since some labels are missing or the same');
    const vertices = named ?? [...this.places.keys()];
    return this.edges.emit(
      vertices,
      (id) => vertices[this.places.get(id as string)!],
      this.entries,
    );
  }

  protected scan(bytes: Buffer, isLast: boolean): number {
    for (let at = 0; at < bytes.length;) {
      const first = bytes[at];
      const end = first <= Byte.Space ? at + 1 : tokenEnd(bytes, at, isLast);
      if (end < 0) return at;
      if (first === OPEN) this.open();
      else if (first === CLOSE) this.close();
      else if (first > Byte.Space && first !== HASH) this.take(bytes, at, end);
      if (first !== Byte.Lf && first !== Byte.Quote) at = end;
      for (; at < end; at++) if (bytes[at] === Byte.Lf) this.line++;
    }
    return bytes.length;
  }

  private take(bytes: Buffer, start: number, end: number): void {
    const { key, item } = this;
    if (key === undefined) {
      this.key = bytes.toString('latin1', start, end);
      if (!/^[A-Za-z_\x80-\xff]/.test(this.key)) this.refuse(`${quoted(this.key)} is no key`);
      return;
    }
    this.key = undefined;
    const field = item && this.path.length === 2 ? FIELDS[item.kind].indexOf(key) : -1;
    if (field < 0) return;
    // A second `label` is a list of them to NetworkX, but a second id or end is a contradiction.
    if (item!.values[field] !== undefined && (item!.kind === 'edge' || key === 'id'))
      this.refuse(`this ${item!.kind} has a second ${key}`);
    item!.values[field] ??=
      bytes[start] === Byte.Quote
        ? withReferencesDecoded(this.decode(bytes.toString('latin1', start + 1, end - 1)))
        : plainNumber(this.decode(bytes.toString('latin1', start, end)));
  }

  private open(): void {
    const { key = this.refuse('a list has no key'), path, line } = this;
    const parent = path.at(-1);
    this.key = undefined;
    requireDepth(path.push(key), line);
    if (path.length === 1 && key === 'graph' && ++this.graphs > 1)
      throw new Refusal('a second graph starts here; put each in a file of its own', line);
    if (key !== 'node' && key !== 'edge') return;
    if (parent === undefined) this.refuse(`this ${key} lies outside the graph`);
    if (parent !== 'graph') return;
    if (path.length > 2) throw new Refusal('nested graphs are not read in GML; use GraphML', line);
    this.item = { kind: key, line, values: [] };
  }

  private close(): void {
    if (this.key !== undefined) this.refuse(`${quoted(this.key)} has no value`);
    if (this.path.pop() === undefined) this.refuse('a "]" closes no list');
    if (!this.item || this.path.length > 1) return;
    const { kind, values, line } = this.item;
    this.item = undefined;
    if (kind === 'edge') return this.edges.add(values[0], values[1], line);
    const [id = this.refuse('a node has no id', line), label, name] = values;
    if (this.places.has(id)) this.refuse(`two nodes have the id ${quoted(id)}`, line);
    requireRoom('nodes', this.places.size, line);
    this.places.set(id, this.places.size);
    this.labels.push(label);
    this.names.push(name);
  }

  private refuse(cause: string, line = this.line): never {
    throw new Refusal(`this is not valid GML: ${cause}; mend it or write it again`, line);
  }
}
