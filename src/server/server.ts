// Puts the parts together and listens.
import './without-fetch.js';
import { once } from 'node:events';
import { type Server, createServer } from 'node:http';
import { type AddressInfo, isIPv6 } from 'node:net';
import { hostname } from 'node:os';
import { getRequestListener } from '@hono/node-server';
import { StreamError, messageOf } from '../errors.js';
import type { Report } from '../graph/report.js';
import { requireRoomForThread } from '../parallel/start-worker.js';
import { type AccessOptions, type AccessPolicy, accessPolicy } from './access.js';
import { Feed } from './feed.js';
import { QueryQueue } from './query-queue.js';
import { createApp } from './routes.js';
import type { GraphSource } from './source.js';

export interface ServerOptions extends AccessOptions {
  /** 0 takes any free port. */
  port: number;
  threads?: number;
  /** How long a query may run, in milliseconds. */
  queryTimeout?: number;
}

export interface RunningServer {
  /** The dashboard's address, with the token if there is one. */
  url: string;
  publish(report: Report): void;
  close(): Promise<void>;
}

const DEFAULT_QUERY_TIMEOUT_MS = 30_000;

/** A timer set for longer than this fires at once. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** Well past the longest pause of the event loop, which could else cut off a request in transit. */
const KEEP_ALIVE_MS = 65_000;

export async function startServer(
  source: GraphSource,
  options: ServerOptions & { threads: number },
): Promise<RunningServer> {
  const policy = accessPolicy(options);
  // Every query takes one.
  requireRoomForThread();
  const feed = new Feed(source);
  const queue = new QueryQueue({
    snapshot: () => source.snapshot(),
    threads: options.threads,
    timeLimit: Math.min(options.queryTimeout ?? DEFAULT_QUERY_TIMEOUT_MS, LONGEST_TIMER_MS),
  });
  const app = createApp({ source, feed, queue, policy });
  const server = createServer(
    { keepAlive: true, keepAliveTimeout: KEEP_ALIVE_MS },
    getRequestListener(app.fetch, { overrideGlobalObjects: false }),
  );
  try {
    await once(server.listen(options.port, policy.host), 'listening');
  } catch (cause) {
    feed.stop();
    throw new StreamError(
      `cannot listen on ${policy.host}, port ${options.port}: ${whyNotListening(cause)}`,
      { cause },
    );
  }
  return {
    url: urlOf(server, policy),
    publish: (report) => feed.publish(report),
    async close() {
      feed.stop();
      // One turn of the event loop lets a report that was just published reach its clients.
      await new Promise(setImmediate);
      const closed = new Promise((resolve) => server.close(resolve));
      server.closeAllConnections();
      await Promise.all([closed, queue.close()]);
    },
  };
}

function whyNotListening(error: unknown): string {
  switch ((error as NodeJS.ErrnoException).code) {
    case 'EADDRINUSE':
      return 'the port is already in use. Choose another, or 0 for any free port';
    case 'EACCES':
      return 'permission denied. Choose a port from 1024 up';
    case 'EADDRNOTAVAIL':
    case 'ENOTFOUND':
    case 'EAI_AGAIN':
      return 'that is not an address of this machine. Check --host';
    default:
      return messageOf(error);
  }
}

function urlOf(server: Server, { host, token }: AccessPolicy): string {
  const { address, port } = server.address() as AddressInfo;
  const isEveryAddress = address === '0.0.0.0' || address === '::';
  const name = isEveryAddress ? hostname() : isIPv6(host) ? `[${host}]` : host;
  return `http://${name}:${port}/${token ? `?token=${encodeURIComponent(token)}` : ''}`;
}
