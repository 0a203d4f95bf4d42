// Damaged Parquet can send its decoder into an endless loop. The local commands decode on a thread
// that they can stop. A task decodes on its main thread, so another one ends the whole process.
import { Worker } from 'node:worker_threads';
import type { Risk } from '../../input/context.js';

/** As text, since a task is one file. It counts processor time, so a busy machine is no hang. */
const WATCHER = `
let timer;
require('node:worker_threads').parentPort.on('message', (risk) => {
  clearInterval(timer);
  const start = process.cpuUsage();
  timer = risk && setInterval(() => {
    if (process.cpuUsage(start).user / 1000 <= risk.milliseconds) return;
    const cause = 'the file is damaged, or too large to decode (decoding does not end)';
    require('node:fs').writeSync(2, risk.name + ': ' + cause + '\\n');
    process.kill(process.pid, 'SIGTERM');
  }, 250);
});`;

let watcher: Worker | undefined;

/** For a ReadContext. Text has no risks, and so starts no thread. */
export function watch(risk: Risk | undefined): void {
  watcher ??= new Worker(WATCHER, { eval: true, execArgv: [] });
  watcher.unref();
  watcher.postMessage(risk);
}
