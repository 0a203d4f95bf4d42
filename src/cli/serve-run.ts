import { once } from 'node:events';
import { notice } from '../output/progress.js';
import { writeRows } from '../output/rows.js';
import { serveCheckpoint } from '../server/stored.js';
import { abortOnInterrupt } from './interrupt.js';
import type { ServeOptions } from './serve-options.js';

export async function runServe(path: string, options: ServeOptions): Promise<void> {
  const interrupted = once(abortOnInterrupt(), 'abort');
  const server = await serveCheckpoint(path, options);
  try {
    await writeRows([[{ url: server.url }]], {
      ...options,
      columns: ['url'],
      types: { url: 'text' },
      vertical: true,
      protect: [path],
    });
    notice(`Serving ${path}. Ctrl-C stops.`, options);
    await interrupted;
  } finally {
    await server.close();
  }
}
