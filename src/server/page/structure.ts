// The degree distribution, clustering by degree and the top vertices.
import type { Report, VertexRow } from '../../graph/report.js';
import { get } from './api.js';
import { Chart } from './chart.js';
import { byId, showMessage, table, vertexButton } from './dom.js';
import { counted, ratio, whole } from './format.js';
import { Refresher } from './refresher.js';

interface DegreeRow {
  degree: number;
  vertices: number;
  averageClustering: number;
}

const TOP_COUNT = 6;

const degreeAxis = { kind: 'log-dots', describeX: (x: number) => `degree ${whole(x)}` } as const;

export class Structure {
  private readonly topBy = byId<HTMLSelectElement>('top-by');
  private shownTop = '';

  private readonly distribution = new Chart({
    ...degreeAxis,
    card: 'degree-chart',
    series: [{ label: 'vertices of each degree', color: '--blue' }],
    describeY: whole,
    empty: 'No edges yet',
  });

  private readonly clustering = new Chart({
    ...degreeAxis,
    card: 'by-degree-chart',
    series: [{ label: 'mean at each degree', color: '--violet' }],
    describeY: ratio,
    empty: 'No triangles yet',
  });

  private readonly refresher = new Refresher(async () => {
    const records = Math.min(await this.loadDegrees(), await this.loadTop());
    showNote(records > 0 ? `as of ${counted(records, 'record')}` : '');
    return records;
  }, showNote);

  constructor(private readonly onTop: (rows: VertexRow[]) => void) {
    this.topBy.addEventListener('change', () => {
      this.loadTop().catch((error: Error) => showNote(error.message));
    });
  }

  update(report: Report): void {
    if (report.edges > 0 && !byId('structure-note').textContent) showNote('working…');
    this.refresher.want(report.records);
  }

  private async loadDegrees(): Promise<number> {
    const { body, records } = await get<DegreeRow[]>('clustering', { byDegree: 'true' });
    const plot = (chart: Chart, figure: keyof DegreeRow): void => {
      // A log axis has no place for zero.
      const rows = body.filter((row) => row.degree > 0 && row[figure] > 0);
      chart.show([rows.map((row) => row.degree), rows.map((row) => row[figure])]);
    };
    plot(this.distribution, 'vertices');
    plot(this.clustering, 'averageClustering');
    return records;
  }

  private async loadTop(): Promise<number> {
    const by = this.topBy.value;
    const { body, records } = await get<VertexRow[]>('vertices', { top: TOP_COUNT, by });
    const text = JSON.stringify(body);
    // An unchanged table is left alone, so that it keeps the focus and any selection.
    if (by === this.topBy.value && text !== this.shownTop) {
      this.shownTop = text;
      showTop(body);
      this.onTop(body);
    }
    return records;
  }
}

function showNote(text: string): void {
  byId('structure-note').textContent = text;
}

function showTop(rows: VertexRow[]): void {
  if (rows.length === 0) return showMessage(byId('top'), 'No vertices yet');
  const cells = rows.map((row) => [
    vertexButton(row.vertex),
    whole(row.degree),
    whole(row.triangles),
    ratio(row.clustering),
  ]);
  byId('top').replaceChildren(table(['Vertex', 'Degree', 'Triangles', 'Clustering'], cells));
}
