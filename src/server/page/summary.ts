// The masthead and the row of totals.
import type { Report } from '../../graph/report.js';
import type { Progress } from '../shapes.js';
import { byId } from './dom.js';
import { compact, counted, dotted, duration, oneDecimal, ratio, whole } from './format.js';

type Tone = 'good' | 'calm' | 'bad';

function setText(id: string, text: string): void {
  if (byId(id).textContent !== text) byId(id).textContent = text;
}

export function showTotals(report: Report): void {
  const { vertices, edges, triangles, removed, skipped, duplicates, selfLoops, late } = report;
  const texts = {
    records: whole(report.records),
    'records-note': dotted(
      duplicates ? `${compact(duplicates)} repeated` : 'no repeats',
      selfLoops && `${compact(selfLoops)} self-loop${selfLoops === 1 ? '' : 's'}`,
      skipped && `${counted(skipped, 'bad line')} skipped`,
    ),
    late: late === undefined ? '' : `${whole(late)} late`,
    vertices: whole(vertices),
    'vertices-note': `largest degree ${whole(report.maxDegree)}`,
    edges: whole(edges),
    'edges-note': dotted(
      `mean degree ${oneDecimal(vertices && (2 * edges) / vertices)}`,
      removed && `${compact(removed)} removed`,
    ),
    triangles: whole(triangles),
    'triangles-note': `${oneDecimal(edges && (3 * triangles) / edges)} on each edge`,
    clustering: ratio(report.averageClustering),
    transitivity: ratio(report.transitivity),
  };
  for (const [id, text] of Object.entries(texts)) setText(id, text);
  byId('late').classList.toggle('alarming', Boolean(late));
}

/** A window is a count of records, or a length of time with its unit. */
const windowLabel = (size: string): string =>
  `window: ${/^\d+$/.test(size) ? counted(Number(size), 'record') : size}`;

export function showProgress(progress: Progress, records: number): void {
  const { name, state, problem, recordsPerSecond, bytesRead = 0, bytesTotal, savedAt } = progress;
  const share = state === 'ingesting' && bytesTotal ? bytesRead / bytesTotal : 1;
  const isUnderWay = share > 0 && share < 1;
  const secondsLeft = (records * (1 / share - 1)) / recordsPerSecond;

  document.title = name ? `${name} · edgestream` : 'edgestream';
  setText('name', name ?? '');
  setText('window', progress.window ? windowLabel(progress.window) : '');
  setText(
    'pace',
    dotted(
      recordsPerSecond && `${compact(recordsPerSecond)} records/s`,
      isUnderWay && `${Math.floor(100 * share)}% read`,
      isUnderWay && recordsPerSecond && `${duration(secondsLeft)} left`,
      progress.lag && `lag ${compact(progress.lag)}`,
      savedAt && `saved ${duration((Date.now() - savedAt) / 1000)} ago`,
    ),
  );
  Object.assign(byId('progress'), { hidden: !isUnderWay, value: share });

  if (state === 'unreadable')
    showState('Unavailable', 'bad', `Waiting for the checkpoint: ${problem}`);
  else if (state === 'finished') showState('Finished', 'calm');
  else if (recordsPerSecond > 0 || isUnderWay) showState('Live', 'good');
  else showState(state === 'checkpoint' ? 'Checkpoint' : 'Waiting for input', 'calm');
}

export function showDisconnected(refusal: string | undefined): void {
  setText('pace', '');
  byId('progress').hidden = true;
  showState(
    'Disconnected',
    'bad',
    refusal
      ? `The server refuses this page: ${refusal}.`
      : 'The server is not answering. These are the last figures it sent; the page reconnects by itself.',
  );
}

function showState(label: string, tone: Tone, warning = ''): void {
  setText('state', label);
  byId('state').dataset.tone = tone;
  setText('banner', warning);
  byId('banner').hidden = !warning;
  document.body.classList.toggle('stale', warning !== '');
}
