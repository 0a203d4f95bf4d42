// GraphML and GEXF. In both a vertex goes by its id, and ids are unique in the whole document, so
// nested nodes join the one graph.
import { Refusal, quoted } from '../../faults.js';
import { FORMAT_TITLES, type Layout } from '../../layout.js';
import type { DocumentReader, Entries } from './entries.js';
import { type Attributes, UNEXPANDED, XmlReader } from './xml.js';

/** The elements that make up the graph, by their parents. All others are passed over whole. */
const CHILDREN: Record<string, Record<string, readonly string[]>> = {
  graphml: {
    graphml: ['key', 'graph'],
    graph: ['node', 'edge', 'hyperedge', 'locator'],
    node: ['graph', 'locator'],
    edge: ['graph'],
  },
  gexf: {
    gexf: ['graph'],
    graph: ['nodes', 'edges'],
    nodes: ['node'],
    edges: ['edge'],
    node: ['nodes', 'edges'],
  },
};

/** Our own export is known by these. It writes what XML cannot hold as `\uXXXX`. */
const EXPORTED_KEYS = 'degree triangles clustering core responsible';

const unescaped = (id: string): string =>
  id.replace(/\\u([0-9a-f]{4})/g, (_, code) => String.fromCharCode(parseInt(code, 16)));

export class XmlGraphReader implements DocumentReader {
  private readonly xml: XmlReader;
  /** The open elements. One that is passed over, or lies in such a one, has no name here. */
  private readonly path: (string | undefined)[] = [];
  private keys = '';
  private graphs = 0;

  constructor(
    private readonly layout: Layout,
    private readonly entries: Entries,
  ) {
    this.xml = new XmlReader(
      { open: (name, attributes) => this.open(name, attributes), close: () => this.path.pop() },
      layout.encoding,
    );
  }

  write(bytes: Buffer): void {
    this.xml.write(bytes);
  }

  end(): Iterable<void> {
    this.xml.end();
    if (this.graphs === 0) throw new Refusal('the document has no <graph> element');
    return [];
  }

  private open(name: string, attributes: Attributes): void {
    const { path, layout } = this;
    const parent = path.at(-1);
    const isRoot = path.length === 0;
    if (isRoot && name !== layout.format)
      this.refuse(
        `this is no ${FORMAT_TITLES[layout.format]}, but ${quoted(`<${name}>`)}; check --input-format`,
      );
    const isPart = isRoot || (parent && CHILDREN[layout.format][parent]?.includes(name));
    path.push(isPart ? name : undefined);
    if (isPart) this.take(name, attributes);
    // Passing over these would give a graph that lacks them, without a word.
    else if (parent && (name === 'node' || name === 'edge'))
      this.refuse(`<${name}> does not belong in <${parent}>; mend it or write it again`);
  }

  private take(name: string, { id, source, target }: Attributes): void {
    const { line } = this.xml;
    if (name === 'edge') this.entries.addEdge(this.idOf(source), this.idOf(target), line);
    else if (name === 'node') this.entries.addVertex(this.idOf(id), line);
    else if (name === 'key' && this.keys.length <= EXPORTED_KEYS.length)
      this.keys = `${this.keys} ${id}`.trim();
    else if (name === 'graph' && this.path.length === 2 && ++this.graphs > 1)
      this.refuse('a second graph starts here; put each in a file of its own');
    else if (name === 'hyperedge')
      this.refuse('hyperedges are not read; write each as edges between pairs');
    else if (name === 'locator')
      this.refuse('a part of the graph lies in another file (<locator>), which is never fetched');
  }

  private idOf(value: string | undefined): string | undefined {
    if (value?.includes(UNEXPANDED)) {
      const id = quoted(value.replaceAll(UNEXPANDED, ''));
      this.refuse(`the id ${id} uses an entity, and those are never expanded; write it out`);
    }
    return value?.includes('\\') && this.keys === EXPORTED_KEYS ? unescaped(value) : value;
  }

  private refuse(cause: string): never {
    throw new Refusal(cause, this.xml.line);
  }
}
