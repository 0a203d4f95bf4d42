// A uPlot chart in a card, with a legend that gives the values under the pointer.
import uPlot from 'uplot';
import { byId, element } from './dom.js';
import { compact } from './format.js';

export interface ChartSpec {
  /** The card's element id. */
  card: string;
  /** Lines over counts or clock time, or dots on two log axes. */
  kind: 'lines' | 'timeline' | 'log-dots';
  series: { label: string; color: string }[];
  describeX(x: number): string;
  describeY(y: number): string;
  /** Shown while there is nothing to draw. */
  empty: string;
}

/** The x values, ascending, then each series' values. */
export type Columns = [number[], ...(number | null)[][]];

const LOGARITHMIC = 3;
const LOG_MARGIN = 1.25;
const FILL_ALPHA = '1f';

const cssValue = (name: string): string =>
  getComputedStyle(document.documentElement).getPropertyValue(name).trim();

export class Chart {
  private readonly legend = element('div', 'legend');
  private readonly frame = element('div', 'plot');
  private readonly resizes = new ResizeObserver(() => this.plot.setSize(this.size()));
  private readonly placeholder: HTMLElement;
  private readonly plot: uPlot;

  constructor(private readonly spec: ChartSpec) {
    this.placeholder = element('p', 'empty', spec.empty);
    this.frame.append(this.placeholder);
    byId(spec.card).append(this.legend, this.frame);
    const hooks = { setCursor: [(plot: uPlot) => this.showLegend(plot)] };
    this.plot = new uPlot({ ...optionsOf(spec), ...this.size(), hooks }, [], this.frame);
    this.resizes.observe(this.frame);
    this.show([[], ...spec.series.map(() => [])]);
  }

  show(columns: Columns): void {
    const isEmpty = columns[0].length === 0;
    this.placeholder.hidden = !isEmpty;
    this.plot.root.hidden = this.legend.hidden = isEmpty;
    this.plot.setData(columns);
    this.showLegend(this.plot);
  }

  remove(): void {
    this.resizes.disconnect();
    this.plot.destroy();
    this.legend.remove();
    this.frame.remove();
  }

  private size(): { width: number; height: number } {
    return { width: this.frame.clientWidth, height: this.frame.clientHeight };
  }

  private showLegend({ cursor, data }: uPlot): void {
    const { series, kind, describeX, describeY } = this.spec;
    const at = cursor.idx ?? Infinity;
    const isPointing = at < data[0].length;
    const entries = series.map(({ label, color }, i) => {
      const swatch = element('i', '');
      swatch.style.background = `var(${color})`;
      return element('span', '', swatch, isPointing ? describeY(data[i + 1][at] ?? 0) : label);
    });
    if (isPointing) entries.unshift(element('span', '', describeX(data[0][at])));
    const needsKey = series.length > 1 || kind === 'log-dots';
    this.legend.replaceChildren(...(isPointing || needsKey ? entries : []));
  }
}

function optionsOf({ kind, series }: ChartSpec): Omit<uPlot.Options, 'width' | 'height'> {
  const isLog = kind === 'log-dots';
  const axis: uPlot.Axis = {
    stroke: cssValue('--axis'),
    font: `11px ${cssValue('font-family')}`,
    grid: { stroke: cssValue('--grid'), width: 1 },
    ticks: { show: false },
  };
  const numeric: uPlot.Axis = {
    ...axis,
    values: (_, ticks) => ticks.map((tick) => (tick === null ? '' : compact(tick))),
    ...(isLog && { splits: (_, __, min, max) => powersOfTen(min, max), filter: (_, all) => all }),
  };
  return {
    ms: 1,
    legend: { show: false },
    padding: [8, 14, 0, 0],
    cursor: { y: false, drag: { x: false, y: false } },
    scales: isLog
      ? { x: { time: false, ...logScale }, y: logScale }
      : { x: { time: kind === 'timeline' }, y: { range: (_, __, max) => [0, 1.08 * max || 1] } },
    axes: [
      kind === 'timeline' ? { ...axis, size: 36, space: 70 } : { ...numeric, size: 24, space: 60 },
      { ...numeric, size: 44, space: 34 },
    ],
    series: [
      {},
      ...series.map(({ color }) => styleOf(cssValue(color), isLog, series.length === 1)),
    ],
  };
}

function styleOf(color: string, isDots: boolean, isAlone: boolean): uPlot.Series {
  const dots = { size: 4.5, width: 0, fill: color };
  if (isDots) return { stroke: color, paths: () => null, points: { ...dots, show: true } };
  return {
    stroke: color,
    width: 2,
    fill: isAlone ? color + FILL_ALPHA : undefined,
    points: { ...dots, size: 6, show: (plot, i) => isOnePoint(plot.data[i]) },
  };
}

const isOnePoint = (values: ArrayLike<unknown>): boolean =>
  Array.from(values).filter((value) => value !== null).length === 1;

/** From the power of ten below the data, so that the axis always has a label. */
const logScale: uPlot.Scale = {
  distr: LOGARITHMIC,
  range(_, min, max) {
    const bottom = 10 ** Math.floor(Math.log10(min || 1));
    const top = Math.max(max, bottom < 1 ? 1 : 10);
    return [bottom / LOG_MARGIN, top * LOG_MARGIN];
  },
};

function powersOfTen(min: number, max: number): number[] {
  const first = Math.ceil(Math.log10(min));
  const length = Math.floor(Math.log10(max)) - first + 1;
  return Array.from({ length }, (_, i) => 10 ** (first + i));
}
