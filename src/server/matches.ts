// The events that pass `--when`, as server-sent streams. Clients share one log of the latest, and
// each reads it at its own pace, so none slows the ingest. One that falls behind it is told so.
import { type EventBlock, rowsOf } from '../events/block.js';
import { HEARTBEAT, HEARTBEAT_MS, requireRoomForClient } from './events.js';

/** What a new client starts with. */
export const RECENT_MATCHES = 100;

/** The log's size while there are clients. */
export const MAX_HELD_MATCHES = 20_000;
const MAX_HELD_CHARACTERS = 2 ** 24;

const MATCHES_PER_WRITE = 256;

interface Match {
  readonly record: number;
  readonly message: string;
}

export class MatchStreams {
  private held: Match[] = [];
  /** Matches so far. The log has the last of them. */
  private total = 0;
  private readonly wakers = new Set<{ wake?: () => void }>();

  get clientCount(): number {
    return this.wakers.size;
  }

  readonly publish = (blocks: readonly EventBlock[]): void => {
    if (blocks.length === 0) return;
    for (const { count } of blocks) this.total += count;
    const most = this.clientCount > 0 ? MAX_HELD_MATCHES : RECENT_MATCHES;
    let first = blocks.length;
    for (let count = 0; first > 0 && count < most;) count += blocks[--first].count;
    for (const row of blocks
      .slice(first)
      .flatMap((block) => rowsOf(block))
      .slice(-most)) {
      const { record } = row;
      this.held.push({ record, message: `id: ${record}\ndata: ${JSON.stringify(row)}\n\n` });
    }
    this.trim(most);
    for (const client of this.wakers) client.wake?.();
  };

  /** It starts after the record `after` if that is given, and else with the recent matches. */
  open(after: number | undefined, left: AbortSignal): ReadableStream {
    requireRoomForClient(this.clientCount);
    const client: { wake?: () => void } = {};
    if (!left.aborted) this.wakers.add(client);
    left.addEventListener('abort', () => this.wakers.delete(client));

    const unseen = this.held.filter(({ record }) => record > (after ?? 0)).length;
    let next = this.total - (after === undefined ? Math.min(unseen, RECENT_MATCHES) : unseen);
    const mayHaveMissed = after !== undefined && unseen === this.held.length && next > 0;
    // A first line makes the headers leave at once.
    let opening = mayHaveMissed ? 'event: gap\ndata: {}\n\n' : HEARTBEAT;

    const take = async (): Promise<string> => {
      if (!opening && next === this.total) {
        const heartbeat = setTimeout(() => client.wake?.(), HEARTBEAT_MS).unref();
        await new Promise<void>((resolve) => (client.wake = resolve));
        clearTimeout(heartbeat);
      }
      const firstHeld = this.total - this.held.length;
      const missed = Math.max(0, firstHeld - next);
      const start = next + missed - firstHeld;
      const matches = this.held.slice(start, start + MATCHES_PER_WRITE);
      next += missed + matches.length;
      const gap = missed > 0 ? `event: gap\ndata: ${JSON.stringify({ missed })}\n\n` : '';
      const text = opening + gap + matches.map(({ message }) => message).join('');
      opening = '';
      return text || HEARTBEAT;
    };
    return new ReadableStream(
      { pull: async (stream) => stream.enqueue(Buffer.from(await take())) },
      { highWaterMark: 0 },
    );
  }

  private trim(most: number): void {
    const { held } = this;
    let first = held.length;
    for (
      let characters = 0;
      first > 0 && held.length - first < most && characters < MAX_HELD_CHARACTERS;
    ) {
      characters += held[--first].message.length;
    }
    if (first > 0) this.held = held.slice(first);
  }
}
