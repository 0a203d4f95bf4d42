// The routes. A query that may take long goes through the queue.
import { readFileSync } from 'node:fs';
import type { HttpBindings } from '@hono/node-server';
import { type Context, Hono } from 'hono';
import { routePath } from 'hono/route';
import { secureHeaders } from 'hono/secure-headers';
import { builtFile } from '../built-file.js';
import { UsageError, messageOf } from '../errors.js';
import { type AccessPolicy, guard } from './access.js';
import type { Feed } from './feed.js';
import { HttpError, statusOf } from './http-error.js';
import { isAnswer, needsOf } from './local.js';
import { Metrics } from './metrics.js';
import { Parameters } from './parameters.js';
import type { Query } from './queries.js';
import type { QueryQueue } from './query-queue.js';
import { QUERY_ROUTES } from './query-routes.js';
import type { GraphSource } from './source.js';

type App = Hono<{ Bindings: HttpBindings }>;

interface Parts {
  source: GraphSource;
  feed: Feed;
  queue: QueryQueue;
  policy: AccessPolicy;
}

const PAGE_FILES = [
  ['/', 'index.html', 'text/html'],
  ['/dashboard.js', 'dashboard.js', 'text/javascript'],
  ['/dashboard.css', 'dashboard.css', 'text/css'],
  ['/icon.svg', 'icon.svg', 'image/svg+xml'],
];

const EVENT_STREAM = { 'Content-Type': 'text/event-stream', 'X-Accel-Buffering': 'no' };

const VERTEX_PATH = '/api/vertices/';

/** nginx's status for a client that left before its answer. Only the metrics ever see it. */
const CLIENT_LEFT = 499;

export function createApp(parts: Parts): App {
  // Routing on the undecoded path lets an id hold any character.
  const app: App = new Hono({ getPath: (request) => new URL(request.url).pathname });
  const metrics = new Metrics();

  app.use(async (c, next) => {
    const start = performance.now();
    c.header('Cache-Control', 'no-store');
    await next();
    const status = c.req.raw.signal.aborted ? CLIENT_LEFT : c.res.status;
    metrics.observeRequest(routePath(c), status, (performance.now() - start) / 1000);
  });
  app.use(
    secureHeaders({
      contentSecurityPolicy: { defaultSrc: ["'self'"], baseUri: ["'none'"] },
      // These two need HTTPS, which is a proxy's business.
      strictTransportSecurity: false,
      crossOriginOpenerPolicy: false,
    }),
  );
  app.use(guard(parts.policy));

  addPage(app);
  addGlances(app, parts);
  addQueries(app, parts);
  addMonitoring(app, parts, metrics);

  app.notFound((c) => c.json({ error: `there is no route ${c.req.path}` }, 404));
  app.onError((error, c) => {
    const status = statusOf(error);
    if (status === 503) c.header('Retry-After', '1');
    if (error instanceof HttpError && error.records !== undefined) asOf(c, error.records);
    return c.json({ error: messageOf(error) }, status);
  });
  return app;
}

function asOf(c: Context, records: number): Context {
  c.header('X-Records', String(records));
  return c;
}

function readParameters<T>(c: Context, read: (parameters: Parameters) => T): T {
  const parameters = new Parameters(c.req.url);
  const values = read(parameters);
  parameters.refuseOthers();
  return values;
}

const takeNoParameters = (c: Context): void => readParameters(c, () => {});

/** Aborts when the client leaves or the answer has been sent. */
function whileConnected(c: Context<{ Bindings: HttpBindings }>): AbortSignal {
  const connection = new AbortController();
  const abort = (): void => connection.abort(new HttpError(400, 'the client has left'));
  if (c.env.outgoing.destroyed) abort();
  else c.env.outgoing.once('close', abort);
  return connection.signal;
}

function addPage(app: App): void {
  for (const [path, name, type] of PAGE_FILES) {
    const text = readFileSync(builtFile(`page/${name}`), 'utf8');
    app.get(path, (c) => c.body(text, 200, { 'Content-Type': `${type}; charset=utf-8` }));
  }
}

function addGlances(app: App, { source }: Parts): void {
  app.get('/api/status', (c) => {
    takeNoParameters(c);
    const status = source.status();
    return asOf(c, status.records).json(status);
  });
  app.get('/api/history', (c) => {
    takeNoParameters(c);
    return asOf(c, source.status().records).json(source.history());
  });
}

function decodeId(encoded: string): string {
  try {
    return decodeURIComponent(encoded);
  } catch {
    throw new UsageError('the id is not percent-encoded UTF-8 (write % as %25)');
  }
}

function addQueries(app: App, { source, queue }: Parts): void {
  async function respond(c: Context<{ Bindings: HttpBindings }>, query: Query): Promise<Response> {
    const left = whileConnected(c);
    const needs = needsOf(query);
    const local = needs && (await source.ask(query, needs, left));
    const answer = local && isAnswer(local) ? local : await queue.run(query, left, local);
    if (answer.truncated) c.header('X-Truncated', 'true');
    return asOf(c, answer.records).body(answer.body, 200, { 'Content-Type': 'application/json' });
  }

  app.get(`${VERTEX_PATH}:id`, (c) => {
    takeNoParameters(c);
    return respond(c, { kind: 'vertex', vertex: decodeId(c.req.path.slice(VERTEX_PATH.length)) });
  });
  for (const [path, queryOf] of Object.entries(QUERY_ROUTES)) {
    app.get(path, (c) => respond(c, readParameters(c, queryOf)));
  }
}

function addMonitoring(app: App, { source, feed, queue }: Parts, metrics: Metrics): void {
  app.get('/api/events', (c) => {
    const wantsProgress = readParameters(c, (parameters) => parameters.flag('progress'));
    return c.body(feed.open(wantsProgress, whileConnected(c)), 200, EVENT_STREAM);
  });
  app.get('/api/matches', (c) => {
    takeNoParameters(c);
    if (!source.matches)
      throw new HttpError(404, 'only `stream ingest --serve --when` has matches');
    const after = /^\d+$/.exec(c.req.header('Last-Event-ID') ?? '')?.map(Number)[0];
    return c.body(source.matches.open(after, whileConnected(c)), 200, EVENT_STREAM);
  });
  app.get('/metrics', async (c) => {
    const text = await metrics.render({
      ...source.status(),
      ...source.activity(),
      queriesRunning: queue.running,
      queriesWaiting: queue.waiting,
      eventClients: feed.clientCount + (source.matches?.clientCount ?? 0),
    });
    return c.body(text, 200, { 'Content-Type': metrics.contentType });
  });
}
