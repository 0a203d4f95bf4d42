// Edges, triangles and clustering over time: the stored history, then the newest report.
import type { HistoryPoint, Report } from '../../graph/report.js';
import { get } from './api.js';
import { Chart } from './chart.js';
import { byId } from './dom.js';
import { compact, ratio, whole } from './format.js';
import { Refresher } from './refresher.js';

type Figure = keyof HistoryPoint;

const CHARTS: { card: string; series: { figure: Figure; label: string; color: string }[] }[] = [
  { card: 'edges-chart', series: [{ figure: 'edges', label: 'edges', color: '--blue' }] },
  {
    card: 'triangles-chart',
    series: [{ figure: 'triangles', label: 'triangles', color: '--green' }],
  },
  {
    card: 'clustering-chart',
    series: [
      { figure: 'averageClustering', label: 'average', color: '--violet' },
      { figure: 'transitivity', label: 'transitivity', color: '--amber' },
    ],
  },
];

const RATIOS: Figure[] = ['averageClustering', 'transitivity'];

const ORIGIN: HistoryPoint = {
  at: 0,
  records: 0,
  vertices: 0,
  edges: 0,
  triangles: 0,
  averageClustering: 0,
  transitivity: 0,
};

export class Growth {
  private readonly axis = byId<HTMLSelectElement>('axis');
  private charts = this.createCharts();
  private history: HistoryPoint[] = [];
  private newest = ORIGIN;

  private readonly refresher = new Refresher(async () => {
    const { body, records } = await get<HistoryPoint[]>('history');
    this.history = body;
    this.draw();
    return records;
  });

  constructor() {
    this.axis.addEventListener('change', () => {
      for (const chart of this.charts) chart.remove();
      this.charts = this.createCharts();
      this.draw();
    });
  }

  update(report: Report): void {
    this.newest = { ...ORIGIN, ...report };
    this.refresher.want(report.records);
    this.draw();
  }

  private createCharts(): Chart[] {
    const isByTime = this.axis.value === 'at';
    return CHARTS.map(
      (chart) =>
        new Chart({
          ...chart,
          kind: isByTime ? 'timeline' : 'lines',
          describeX: (x) => (isByTime ? new Date(x).toLocaleTimeString() : `at ${compact(x)}`),
          describeY: (y) => (Number.isInteger(y) ? whole(y) : ratio(y)),
          empty: 'No records yet',
        }),
    );
  }

  private draw(): void {
    const points = this.points();
    const x = points.map((point) => point[this.axis.value as Figure]);
    CHARTS.forEach(({ series }, i) => {
      // Counts rise from zero. A ratio has no value there, and a ramp up to it would mislead.
      const values = series.map(({ figure }) =>
        points.map((point) => (point === ORIGIN && RATIOS.includes(figure) ? null : point[figure])),
      );
      this.charts[i].show([x, ...values]);
    });
  }

  private points(): HistoryPoint[] {
    const { newest } = this;
    if (newest.records === 0) return [];
    // The history is the server's, so its times never depend on this machine's clock.
    if (this.axis.value === 'at') return this.history;
    const earlier = this.history.filter(({ records }) => records > 0 && records < newest.records);
    return [ORIGIN, ...earlier, newest];
  }
}
