// Draws a vertex and its neighbours as SVG. The layout is settled first, so nothing wobbles.
import { forceCollide, forceLink, forceManyBody, forceSimulation, forceX, forceY } from 'd3-force';
import type { Neighborhood } from '../shapes.js';
import { counted } from './format.js';

interface Dot {
  vertex: string;
  degree: number;
  /** The vertex itself, a neighbour in a triangle with it, or a neighbour in none. */
  role: 'centre' | 'close' | 'loose';
  radius: number;
  x: number;
  y: number;
  /** Where the layout must keep it. */
  fx?: number;
  fy?: number;
}

const LAYOUT_STEPS = 300;
/** Room for the outermost labels. */
const MARGIN = { x: 56, y: 28 };
/** A small neighbourhood is not stretched across the whole card. */
const MAX_ZOOM = 2.2;
const MAX_LABEL_LENGTH = 16;
const LETTER_WIDTH = 6.2;
const LABEL_HEIGHT = 13;

export function drawNeighborhood(around: Neighborhood, width: number, height: number): SVGElement {
  const dots = dotsOf(around);
  const ties = around.edges.map(([a, b]) => [dots[a + 1], dots[b + 1]]);
  const spokes = dots.slice(1).map((dot) => [dots[0], dot]);
  layOut(dots, ties);
  fit(dots, width, height);

  const lines = [...spokes, ...ties].map((ends) => {
    const [a, b] = ends;
    const kind = a.role === 'centre' && b.role === 'close' ? 'spoke' : '';
    return { ends, line: svg('line', { class: kind, x1: a.x, y1: a.y, x2: b.x, y2: b.y }) };
  });
  const light = (dot?: Dot): void => {
    for (const { ends, line } of lines) line.classList.toggle('lit', ends.includes(dot!));
  };
  const labelled = roomForLabels(dots);
  const marks = dots.map((dot) => {
    const mark = markOf(dot, labelled.has(dot));
    mark.addEventListener('pointerenter', () => light(dot));
    mark.addEventListener('pointerleave', () => light());
    return mark;
  });
  return svg(
    'svg',
    { viewBox: `0 0 ${width} ${height}`, role: 'img', 'aria-label': `Around ${around.vertex}` },
    ...lines.map(({ line }) => line),
    ...marks.reverse(),
  );
}

function dotsOf({ vertex, degree, neighbors }: Neighborhood): Dot[] {
  const most = Math.max(degree, ...neighbors.map((neighbor) => neighbor.degree));
  // d3-force picks a starting place, the same every time, for a coordinate that is NaN.
  const unplaced = { x: NaN, y: NaN };
  return [
    { vertex, degree, role: 'centre', radius: 11, ...unplaced, fx: 0, fy: 0 },
    ...neighbors.map((neighbor): Dot => {
      const radius = 3.5 + 6 * Math.sqrt(neighbor.degree / most);
      return { ...neighbor, role: neighbor.common > 0 ? 'close' : 'loose', radius, ...unplaced };
    }),
  ];
}

/** The spokes are no forces: they would push the centre out of a close-knit group. */
function layOut(dots: Dot[], ties: Dot[][]): void {
  const links = ties.map(([source, target]) => ({ source, target }));
  const room = forceCollide((dot: Dot) => (dot.role === 'centre' ? 34 : 17));
  forceSimulation(dots)
    .force('ties', forceLink(links).distance(60))
    .force(
      'apart',
      forceManyBody<Dot>().strength((dot) => (dot.role === 'centre' ? -60 : -240)),
    )
    .force('room', room)
    .force('across', forceX().strength(0.1))
    .force('down', forceY().strength(0.16))
    .stop()
    .tick(LAYOUT_STEPS);
}

function fit(dots: Dot[], width: number, height: number): void {
  for (const [axis, size] of [
    ['x', width],
    ['y', height],
  ] as const) {
    const values = dots.map((dot) => dot[axis]);
    const [min, max] = [Math.min(...values), Math.max(...values)];
    const zoom = Math.min(MAX_ZOOM, (size - 2 * MARGIN[axis]) / (max - min));
    for (const dot of dots) dot[axis] = size / 2 + (dot[axis] - (min + max) / 2) * zoom;
  }
}

function labelOf({ vertex }: Dot): string {
  const letters = [...vertex];
  if (letters.length <= MAX_LABEL_LENGTH) return vertex;
  return `${letters.slice(0, MAX_LABEL_LENGTH - 1).join('')}…`;
}

/** The dots whose label would cover no other dot and no earlier label. */
function roomForLabels(dots: Dot[]): Set<Dot> {
  const taken = dots.map(({ x, y, radius }) => ({ x, y, across: radius, down: radius }));
  const fits = (dot: Dot): boolean => {
    const down = LABEL_HEIGHT / 2;
    const across = (labelOf(dot).length * LETTER_WIDTH) / 2;
    const box = { x: dot.x, y: dot.y + dot.radius + down + 1, across, down };
    const isCovering = taken.some(
      (other) =>
        Math.abs(other.x - box.x) < other.across + across &&
        Math.abs(other.y - box.y) < other.down + down,
    );
    if (isCovering && dot.role !== 'centre') return false;
    taken.push(box);
    return true;
  };
  return new Set(dots.filter(fits));
}

function markOf(dot: Dot, isLabelled: boolean): SVGElement {
  return svg(
    'g',
    { class: dot.role, transform: `translate(${dot.x} ${dot.y})`, 'data-vertex': dot.vertex },
    svg('title', {}, `${dot.vertex}: ${counted(dot.degree, 'neighbour')}`),
    svg('circle', { r: dot.radius }),
    isLabelled ? svg('text', { y: dot.radius + LABEL_HEIGHT - 2 }, labelOf(dot)) : '',
  );
}

function svg(
  tag: string,
  attributes: Record<string, string | number>,
  ...children: (Node | string)[]
): SVGElement {
  const made = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.append(...children);
  return made;
}
