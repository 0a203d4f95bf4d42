// One vertex: its neighbourhood, its suggested links and its cliques.
import type { Neighborhood } from '../shapes.js';
import { type Answer, get } from './api.js';
import { byId, element, showFailure, showMessage, table, vertexButton } from './dom.js';
import { drawNeighborhood } from './drawing.js';
import { counted, dotted, ratio, whole } from './format.js';

const DRAWN_NEIGHBORS = 60;
const LINK_COUNT = 5;

/** The largest few of the first cliques found are listed: a hub can be in millions. */
const CLIQUES_SOUGHT = 1000;
const CLIQUES_LISTED = 20;

export class Lookup {
  private readonly input = byId<HTMLInputElement>('lookup-id');
  private readonly score = byId<HTMLSelectElement>('score');
  private readonly requests = new Map<string, AbortController>();
  private vertex: string | undefined;

  constructor() {
    byId('lookup').addEventListener('submit', (event) => {
      event.preventDefault();
      this.choose(this.input.value);
    });
    document.addEventListener('click', ({ target }) => {
      const id = (target as Element).closest('[data-vertex]')?.getAttribute('data-vertex');
      if (typeof id === 'string') this.choose(id);
    });
    this.score.addEventListener('change', () => void this.loadLinks());
    addEventListener('popstate', () => this.followAddress());
    this.followAddress();
  }

  /** Shows this vertex, unless the user has chosen one or is typing. */
  suggest(id: string): void {
    if (this.input.value === '' && id !== this.vertex) void this.show(id);
  }

  private choose(id: string): void {
    if (id !== this.vertex) history.pushState(null, '', `#${new URLSearchParams({ vertex: id })}`);
    this.input.value = id;
    byId('drawing').scrollIntoView({ block: 'nearest', behavior: 'smooth' });
    void this.show(id);
  }

  private followAddress(): void {
    const id = new URLSearchParams(location.hash.slice(1)).get('vertex');
    if (id === null) return;
    this.input.value = id;
    void this.show(id);
  }

  private async show(vertex: string): Promise<void> {
    this.vertex = vertex;
    for (const request of this.requests.values()) request.abort();
    byId('subject').textContent = vertex;
    for (const id of ['subject-facts', 'lookup-note', 'cliques-note']) byId(id).textContent = '';
    for (const id of ['links', 'cliques']) showMessage(byId(id), '');

    const drawn = { vertex, limit: DRAWN_NEIGHBORS };
    if (!(await this.fill('drawing', 'neighborhood', drawn, showNeighborhood))) return;
    const sought = { vertex, minSize: 3, limit: CLIQUES_SOUGHT };
    await Promise.all([
      this.loadLinks(),
      this.fill('cliques', 'cliques/maximal', sought, showCliques),
    ]);
  }

  private async loadLinks(): Promise<void> {
    if (this.vertex === undefined) return;
    const parameters = { vertex: this.vertex, score: this.score.value, top: LINK_COUNT };
    await this.fill('links', 'links', parameters, showLinks);
  }

  /** Loads one panel, cancelling its earlier request. Says whether the answer was shown. */
  private async fill<T>(
    id: string,
    route: string,
    parameters: Record<string, string | number>,
    render: (panel: HTMLElement, answer: Answer<T>) => void,
  ): Promise<boolean> {
    const request = new AbortController();
    this.requests.get(id)?.abort();
    this.requests.set(id, request);
    showMessage(byId(id), 'Working…');
    try {
      render(byId(id), await get<T>(route, parameters, request.signal));
      return true;
    } catch (error) {
      if (!request.signal.aborted) showFailure(byId(id), (error as Error).message);
      return false;
    }
  }
}

function showNeighborhood(panel: HTMLElement, { body, records }: Answer<Neighborhood>): void {
  const { degree, neighbors } = body;
  byId('lookup-note').textContent = `as of ${counted(records, 'record')}`;
  byId('subject-facts').textContent = dotted(
    counted(degree, 'neighbour') +
      (neighbors.length < degree ? ` (the ${neighbors.length} closest are drawn)` : ''),
    counted(body.triangles, 'triangle'),
    `clustering ${ratio(body.clustering)}`,
  );
  // The observer is also called at the start, and when the frame leaves the page.
  const frame = element('div', '');
  const resizes = new ResizeObserver(([{ contentRect }]) => {
    if (!frame.isConnected) resizes.disconnect();
    else frame.replaceChildren(drawNeighborhood(body, contentRect.width, contentRect.height));
  });
  resizes.observe(frame);
  panel.replaceChildren(frame);
}

function showLinks(panel: HTMLElement, { body }: Answer<{ v: string; score: number }[]>): void {
  if (body.length === 0) return showMessage(panel, 'No links to suggest');
  const format = body.every(({ score }) => Number.isInteger(score)) ? whole : ratio;
  const rows = body.map(({ v, score }) => [vertexButton(v), format(score)]);
  panel.replaceChildren(table(['Not yet linked to', 'Score'], rows));
}

function showCliques(
  panel: HTMLElement,
  { body, truncated }: Answer<{ size: number; vertices: string[] }[]>,
): void {
  if (body.length === 0) return showMessage(panel, 'In no clique of three or more');
  byId('cliques-note').textContent = truncated
    ? `the largest of the first ${whole(body.length)} found`
    : `in ${counted(body.length, 'maximal clique')}`;
  const items = body
    .sort((a, b) => b.size - a.size)
    .slice(0, CLIQUES_LISTED)
    .map(({ size, vertices }) => {
      const members = element('div', '', ...vertices.map(vertexButton));
      return element('li', '', element('b', '', whole(size)), members);
    });
  panel.replaceChildren(element('ul', 'cliques', ...items));
}
