import type { Report } from '../../graph/report.js';
import type { Progress } from '../shapes.js';
import { connect } from './connection.js';
import { Growth } from './growth.js';
import { Lookup } from './lookup.js';
import { Matches } from './matches.js';
import { Structure } from './structure.js';
import { showDisconnected, showProgress, showTotals } from './summary.js';
import { setUpTheme } from './theme.js';

/** Up to this size the top vertex is looked up unasked. Beyond it, that may be real work. */
const SMALL_GRAPH_EDGES = 2e6;

/** The checkpoint's age moves on even when no event comes. */
const CLOCK_MS = 1000;

// The token is in a cookie by now. It should not stay in the address bar or a bookmark.
if (location.search) history.replaceState(null, '', location.pathname + location.hash);

setUpTheme();

let report: Report | undefined;
let progress: Progress | undefined;
let frame = 0;

const growth = new Growth();
const lookup = new Lookup();
const matches = new Matches();
const structure = new Structure(([first]) => {
  if (first?.triangles && report!.edges <= SMALL_GRAPH_EDGES) lookup.suggest(first.vertex);
});

function showReport(newest: Report): void {
  showTotals(newest);
  growth.update(newest);
  structure.update(newest);
}

function showPace(): void {
  if (progress) showProgress(progress, report?.records ?? 0);
}

connect({
  onReport(newest) {
    report = newest;
    // Reports can come by the thousand a second. Only the last of a frame is drawn.
    cancelAnimationFrame(frame);
    frame = requestAnimationFrame(() => showReport(newest));
  },
  onProgress(newest) {
    progress = newest;
    matches.follow(newest.when);
    showPace();
  },
  onLost(refusal) {
    progress = undefined;
    showDisconnected(refusal);
  },
});
setInterval(showPace, CLOCK_MS);
