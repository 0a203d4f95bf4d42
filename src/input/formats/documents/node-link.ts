// A JSON object with a list of nodes and a list of links, as NetworkX, d3, graphology, vis,
// Cytoscape and the JSON Graph Format write it. Links name nodes by a key or by their place.
import { findPair } from '../../detect/column-names.js';
import { listed } from '../../detect/grid.js';
import { Refusal, quoted } from '../../faults.js';
import type { Layout } from '../../layout.js';
import type { DocumentReader, Entries } from './entries.js';
import { type End, HeldEdges, distinctNames, requireRoom } from './held-edges.js';
import { JsonWalker } from './json-walker.js';

type Fields = Record<string, unknown>;
type ListKind = 'nodes' | 'edges' | 'elements';

const LISTS = new Map<string, ListKind>([
  ['nodes', 'nodes'],
  ['vertices', 'nodes'],
  ['links', 'edges'],
  ['edges', 'edges'],
]);

/** What a node may go by, the likeliest first. */
const NAME_KEYS = ['id', 'key', 'name', 'label'];

const isObject = (value: unknown): value is Fields =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** A tuple of NetworkX goes by its JSON, and a node that d3 has put in place of an end by its id. */
function endOf(value: unknown): End | undefined {
  if (typeof value === 'string' || typeof value === 'number') return value;
  if (isObject(value))
    return endOf(NAME_KEYS.map((key) => value[key]).find((it) => it != null) ?? value.index);
  return value == null ? undefined : JSON.stringify(value);
}

/** One way to find a node by an end. */
interface Reading {
  readonly names: readonly string[];
  readonly isByPlace?: boolean;
  nameOf(end: End): string | undefined;
}

function byName(all: readonly string[]): Reading {
  const names = new Set(all);
  return { names: all, nameOf: (end) => (names.has(String(end)) ? String(end) : undefined) };
}

/** A node that is listed twice is one node. But 5 and "5" are two, and ids here are text. */
function idNames(ids: readonly (End | undefined)[]): string[] | undefined {
  if (ids.includes(undefined)) return undefined;
  const numbers = new Set(ids.filter((id) => typeof id === 'number').map(String));
  const twin = ids.find((id) => typeof id === 'string' && numbers.has(id));
  if (twin === undefined) return ids.map(String);
  throw new Refusal(`two nodes have the ids ${twin} and "${twin}", which would merge; rename one`);
}

function endKeysOf(edge: Fields, line: number): string[] {
  const keys = Object.keys(edge);
  if (keys.includes('source') || keys.includes('target')) return ['source', 'target'];
  const pair = findPair(keys);
  if (pair) return [keys[pair.source], keys[pair.target]];
  throw new Refusal(
    `a link has no keys such as "source" and "target" among ${listed(keys)}; ` +
      'name them with --source-column and --target-column',
    line,
  );
}

export class NodeLinkReader implements DocumentReader {
  private readonly walker: JsonWalker;
  private list: { kind: ListKind; path: string } | undefined;
  /** Where the items of each kind came from. */
  private readonly filled = new Map<ListKind, object>();
  private hasEdgeList = false;
  /** For each of NAME_KEYS, every node's value. */
  private readonly columns = NAME_KEYS.map((): (End | undefined)[] => []);
  private readonly edges = new HeldEdges();
  private endKeys: readonly string[] | undefined;

  constructor(
    { names, encoding }: Layout,
    private readonly entries: Entries,
    private readonly notice: (text: string) => void,
  ) {
    this.endKeys = names && [names.source, names.target];
    this.walker = new JsonWalker(
      {
        holdsItems: (path, isArray) => this.opens(path, isArray),
        take: (raw, key) => this.take(this.walker.parse(raw), key),
      },
      encoding,
    );
  }

  write(bytes: Buffer): void {
    this.walker.write(bytes);
  }

  end(): Iterable<void> {
    this.walker.end();
    if (!this.hasEdgeList) {
      throw new Refusal(
        'this is one JSON document, but it has no list of "links" or "edges"; ' +
          'write it as node-link JSON, or one edge a line',
      );
    }
    if (this.columns[0].length === 0) return this.edges.emit([], String, this.entries);
    const ends = [...this.edges.ends.keys()];
    const readings = this.readings();
    const found = readings.map(
      ({ nameOf }) => ends.filter((end) => nameOf(end) !== undefined).length,
    );
    // Where two readings find every end, their graphs differ only in the names of vertices.
    const { names, nameOf, isByPlace } = readings[found.indexOf(Math.max(...found))];
    if (isByPlace) this.notice('links name nodes by their place in the list, counted from 0');
    return this.edges.emit(names, nameOf, this.entries);
  }

  private opens(path: readonly string[], isArray: boolean): boolean {
    const [outer, key] = [path.at(-2), path.at(-1) ?? 'elements'];
    if (path.length > 2 || (outer !== undefined && outer !== 'graph' && outer !== 'elements'))
      return false;
    const kind = key === 'elements' && isArray ? key : LISTS.get(key);
    if (!kind) return false;
    this.list = { kind, path: path.join('.') };
    this.hasEdgeList ||= kind !== 'nodes';
    return true;
  }

  private take(item: unknown, key: string | undefined): void {
    const list = this.list!;
    const { line } = this.walker;
    // Cytoscape keeps the fields in `data`. Elsewhere that is an attribute like any other.
    const data = isObject(item) && isObject(item.data) ? item.data : undefined;
    const isWrapped =
      data && ![...NAME_KEYS, 'source', 'from'].some((name) => name in (item as Fields));
    const fields = isWrapped ? data : item;
    const isEdge = isObject(fields) && 'source' in fields && 'target' in fields;
    const kind = list.kind === 'elements' ? (isEdge ? 'edges' : 'nodes') : list.kind;
    if ((this.filled.get(kind) ?? list) !== list)
      throw new Refusal(`${quoted(list.path)} is a second list of ${kind}; keep only one`, line);
    this.filled.set(kind, list);
    if (kind === 'edges') return this.takeEdge(fields, key !== undefined, line);
    requireRoom('nodes', this.columns[0].length, line);
    const node = isObject(fields) ? fields : { id: key === undefined ? fields : undefined };
    NAME_KEYS.forEach((name, i) =>
      this.columns[i].push(endOf(node[name] ?? (i === 0 ? key : undefined))),
    );
  }

  private takeEdge(edge: unknown, isKeyed: boolean, line: number): void {
    if (Array.isArray(edge)) {
      const isPair = edge.length === 2 || (edge.length === 3 && isObject(edge[2]));
      if (isPair && !isKeyed) return this.edges.add(endOf(edge[0]), endOf(edge[1]), line);
      throw new Refusal(
        `a link is a list of ${edge.length} values, which may be a hyperedge, neighbours or a row; ` +
          'write an array of pairs, or of objects with "source" and "target"',
        line,
      );
    }
    if (!isObject(edge)) return this.edges.add(undefined, undefined, line);
    const [source, target] = (this.endKeys ??= endKeysOf(edge, line));
    this.edges.add(endOf(edge[source]), endOf(edge[target]), line);
  }

  /** In order of preference. */
  private readings(): Reading[] {
    const [ids, ...others] = this.columns;
    const lists = [idNames(ids), ...others.map(distinctNames)].filter(
      (names) => names !== undefined,
    );
    // By place, nodes are distinct even where their ids are the same.
    const names =
      this.columns.map(distinctNames).find(Boolean) ?? ids.map((_, place) => String(place));
    const nameOf = (end: End): string | undefined =>
      typeof end === 'number' ? names[end] : undefined;
    return [...lists.map(byName), { names, nameOf, isByPlace: true }];
  }
}
