import type { Report } from '../../graph/report.js';
import type { Progress } from '../shapes.js';

const RETRY_MS = 1500;

export interface Listener {
  onReport(report: Report): void;
  onProgress(progress: Progress): void;
  onLost(): void;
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
    events.onerror = () => {
      events?.close();
      listener.onLost();
      retry = setTimeout(open, RETRY_MS);
    };
  }

  document.addEventListener('visibilitychange', open);
  open();
}
