// The latest events that pass the ingest's `--when`.
import type { EdgeEvent } from '../../events/columns.js';
import { byId, element, showMessage, table, vertexButton } from './dom.js';
import { ratio, whole } from './format.js';

const LISTED = 8;

/** Slow enough that a vertex can be clicked before it moves on. */
const REDRAW_MS = 500;

type Figure = Exclude<keyof EdgeEvent, 'record' | 'u' | 'v' | 'common'>;

const HEADINGS: Record<Figure, string> = {
  time: 'Time (UTC)',
  change: 'Change',
  commonNeighbors: 'Common neighbours',
  jaccard: 'Jaccard',
  adamicAdar: 'Adamic-Adar',
  resourceAllocation: 'Resource allocation',
  degreeU: 'Degree of u',
  degreeV: 'Degree of v',
  trianglesU: 'Triangles of u',
  trianglesV: 'Triangles of v',
  componentSizeU: 'Component of u',
  componentSizeV: 'Component of v',
  sameComponent: 'Same component',
};

/** These are shown beside the tested ones, if the events have them. */
const USUAL: Figure[] = ['time', 'change', 'commonNeighbors', 'jaccard', 'degreeU', 'degreeV'];
const SCORES: Figure[] = ['jaccard', 'adamicAdar', 'resourceAllocation'];

function shown(figure: Figure, cell: EdgeEvent[Figure]): string {
  if (typeof cell !== 'number') return cell === true ? 'yes' : cell || 'no';
  if (figure === 'time') return new Date(cell).toJSON()?.slice(0, 19).replace('T', ' ') ?? '';
  return SCORES.includes(figure) ? ratio(cell) : whole(cell);
}

export class Matches {
  private stream: EventSource | undefined;
  private latest: EdgeEvent[] = [];
  private when: readonly string[] = [];
  private timer: number | undefined;

  constructor() {
    document.addEventListener('visibilitychange', () => this.stop());
  }

  /** With each progress event, which only a visible page gets. */
  follow(when: readonly string[] | undefined): void {
    byId('matches-section').hidden = !when;
    if (!when || this.stream) return;
    this.when = when;
    byId('matches-note').textContent = when.join(' and ');
    this.latest = [];
    this.draw();
    this.stream = new EventSource('api/matches');
    this.stream.onerror = () => this.stop();
    this.stream.onmessage = ({ data }) => {
      this.latest = [JSON.parse(data), ...this.latest.slice(0, LISTED - 1)];
      this.timer ??= setTimeout(() => this.draw(), REDRAW_MS);
    };
  }

  private stop(): void {
    this.stream?.close();
    this.stream = undefined;
  }

  private draw(): void {
    this.timer = undefined;
    const [newest] = this.latest;
    if (!newest) return showMessage(byId('matches'), 'No record has matched yet');
    const isTested = (figure: Figure): boolean => this.when.some((text) => text.startsWith(figure));
    const figures = (Object.keys(HEADINGS) as Figure[]).filter(
      (figure) => figure in newest && (USUAL.includes(figure) || isTested(figure)),
    );
    const rows = this.latest.map((event) => [
      element('div', 'pair', vertexButton(event.u), '–', vertexButton(event.v)),
      whole(event.record),
      ...figures.map((figure) => shown(figure, event[figure])),
    ]);
    const headings = ['Edge (u – v)', 'Record', ...figures.map((figure) => HEADINGS[figure])];
    byId('matches').replaceChildren(table(headings, rows));
  }
}
