// The server-sent event streams. A client is written to only as fast as it reads.
import type { Report } from '../graph/report.js';
import { HttpError } from './http-error.js';
import type { Progress } from './shapes.js';

export const MAX_EVENT_CLIENTS = 100;

/** Characters held for one client: about 5,000 reports. Past that it skips to the newest. */
export const MAX_BACKLOG = 2 ** 20;

/** Proxies commonly drop a connection that has been silent for 30 or 60 seconds. */
export const HEARTBEAT_MS = 15_000;
export const HEARTBEAT = ':\n\n';

export function requireRoomForClient(clients: number): void {
  if (clients < MAX_EVENT_CLIENTS) return;
  throw new HttpError(503, `${MAX_EVENT_CLIENTS} event streams are open already`);
}

const reportEvent = (report: Report): string => `data: ${JSON.stringify(report)}\n\n`;
const progressEvent = (progress: Progress): string =>
  `event: progress\ndata: ${JSON.stringify(progress)}\n\n`;

/** What one client has not read yet. */
class Mailbox {
  private reports = '';
  /** Progress or a heartbeat: only the newest matters. */
  private note = '';
  private wake = (): void => {};

  constructor(readonly wantsProgress: boolean) {}

  addReport(event: string): void {
    this.reports = this.reports.length > MAX_BACKLOG ? event : this.reports + event;
    this.wake();
  }

  setNote(event: string): void {
    this.note = event;
    this.wake();
  }

  async take(): Promise<string> {
    if (!this.reports && !this.note) {
      const heartbeat = setTimeout(() => this.setNote(HEARTBEAT), HEARTBEAT_MS).unref();
      await new Promise<void>((resolve) => (this.wake = resolve));
      clearTimeout(heartbeat);
    }
    const text = this.reports + this.note;
    this.reports = this.note = '';
    return text;
  }
}

export class EventStreams {
  private readonly clients = new Set<Mailbox>();

  get clientCount(): number {
    return this.clients.size;
  }

  sendReport(report: Report): void {
    if (this.clients.size === 0) return;
    const event = reportEvent(report);
    for (const client of this.clients) client.addReport(event);
  }

  sendProgress(progress: Progress): void {
    const event = progressEvent(progress);
    for (const client of this.clients) if (client.wantsProgress) client.setNote(event);
  }

  /** A stream that starts with `report`, and has progress events if a first one is given. */
  open(
    report: Report | undefined,
    progress: Progress | undefined,
    left: AbortSignal,
  ): ReadableStream {
    requireRoomForClient(this.clients.size);
    const client = new Mailbox(progress !== undefined);
    if (report) client.addReport(reportEvent(report));
    if (progress) client.setNote(progressEvent(progress));
    if (!left.aborted) this.clients.add(client);
    left.addEventListener('abort', () => this.clients.delete(client));
    return new ReadableStream(
      { pull: async (stream) => stream.enqueue(Buffer.from(await client.take())) },
      { highWaterMark: 0 },
    );
  }
}
