// The Prometheus page. Every figure is read at the scrape, so an idle server does no work for it.
import { Counter, Gauge, Histogram, Registry } from 'prom-client';
import type { Totals } from '../graph/report.js';
import type { Activity } from './source.js';

export interface Readings extends Totals, Activity {
  queriesRunning: number;
  queriesWaiting: number;
  eventClients: number;
}

type Reading = [name: string, help: string, read: (now: Readings) => number | undefined];

/** A name that ends in `_total` is a counter. A figure that does not apply is left out. */
const READINGS: Reading[] = [
  ['records_total', 'Records read.', (now) => now.records],
  ['duplicates_total', 'Records that repeated an edge.', (now) => now.duplicates],
  ['self_loops_total', 'Records that were self-loops.', (now) => now.selfLoops],
  ['skipped_total', 'Bad lines skipped.', (now) => now.skipped],
  ['removed_total', 'Edges removed or expired.', (now) => now.removed],
  ['absent_total', 'Removals of an edge that was not there.', (now) => now.absent],
  ['late_total', 'Records already older than the window.', (now) => now.late],
  ['vertices', 'Vertices in the graph.', (now) => now.vertices],
  ['edges', 'Edges in the graph.', (now) => now.edges],
  ['triangles', 'Triangles in the graph.', (now) => now.triangles],
  ['average_clustering', 'Mean local clustering.', (now) => now.averageClustering],
  ['transitivity', 'Three times the triangles, over the wedges.', (now) => now.transitivity],
  ['max_degree', 'The largest degree.', (now) => now.maxDegree],
  ['input_read_bytes', 'Bytes of the input read so far.', (now) => now.bytesRead],
  ['input_size_bytes', 'Bytes of the whole input.', (now) => now.bytesTotal],
  ['kafka_lag', 'Offsets of the topics that are not read yet.', (now) => now.lag],
  [
    'checkpoint_timestamp_seconds',
    'When the served checkpoint was written.',
    (now) => now.savedAt && now.savedAt / 1000,
  ],
  ['queries_running', 'Queries on worker threads.', (now) => now.queriesRunning],
  ['queries_waiting', 'Queries in the queue.', (now) => now.queriesWaiting],
  ['event_clients', 'Open event streams.', (now) => now.eventClients],
];

const DURATION_BUCKETS = [0.005, 0.025, 0.1, 0.5, 2.5, 10, 30];

export class Metrics {
  readonly contentType = Registry.PROMETHEUS_CONTENT_TYPE;

  private readonly requests = new Histogram({
    name: 'edgestream_http_request_duration_seconds',
    help: 'Time to answer a request.',
    labelNames: ['route', 'status'],
    buckets: DURATION_BUCKETS,
    registers: [],
  });

  observeRequest(route: string, status: number, seconds: number): void {
    this.requests.observe({ route, status }, seconds);
  }

  render(now: Readings): Promise<string> {
    const registry = new Registry();
    const add = (name: string, help: string, value: number | undefined): void => {
      if (value === undefined) return;
      const options = { name, help, registers: [registry] };
      if (name.endsWith('_total')) new Counter(options).inc(value);
      else new Gauge(options).set(value);
    };
    for (const [name, help, read] of READINGS) add(`edgestream_${name}`, help, read(now));
    const { user, system } = process.cpuUsage();
    add('process_cpu_seconds_total', 'User and system CPU time.', (user + system) / 1e6);
    add('process_resident_memory_bytes', 'Resident memory.', process.memoryUsage.rss());
    registry.registerMetric(this.requests);
    return registry.metrics();
  }
}
