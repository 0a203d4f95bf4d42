import type { Report } from '../../graph/report.js';
import type { Progress } from '../shapes.js';

const RETRY_MS = 1500;
const PROBE_MS = 1000;

export interface Listener {
  onReport(report: Report): void;
  onProgress(progress: Progress): void;
  /** `refusal` is the server's own message, if it is there but turns us away. */
  onLost(refusal?: string): void;
}

/** Follows the event stream for as long as the page is open. */
export function connect(listener: Listener): void {
  let events: EventSource | undefined;
  let retry: number | undefined;

  function open(): void {
    clearTimeout(retry);
    events?.close();
    // A browser allows one host six connections, so hidden tabs must not keep theirs.
    if (document.hidden) return;
    events = new EventSource('api/events?progress=true');
    events.onmessage = ({ data }) => listener.onReport(JSON.parse(data));
    events.addEventListener('progress', ({ data }) => listener.onProgress(JSON.parse(data)));
    // The browser's own retrying stops for good at the first error status.
    events.onerror = async ({ target }) => {
      events?.close();
      retry = setTimeout(open, RETRY_MS);
      const refusal = await findRefusal();
      if (events === target) listener.onLost(refusal);
    };
  }

  document.addEventListener('visibilitychange', open);
  open();
}

/** An EventSource does not say why it failed. A restart with a new token is the usual refusal. */
async function findRefusal(): Promise<string | undefined> {
  try {
    const response = await fetch('api/status', { signal: AbortSignal.timeout(PROBE_MS) });
    return (await response.json()).error;
  } catch {
    return undefined;
  }
}
