// For cases that look at an ingest while it runs. They read /proc, so they need Linux.
import { spawn } from 'node:child_process';
import { readFileSync, statSync } from 'node:fs';
import { createInterface } from 'node:readline';

export const sizeOf = (path) => statSync(path, { throwIfNoEntry: false })?.size ?? 0;

export function watchIngest(bench, args, cwd) {
  if (process.platform !== 'linux') bench.skip('it needs /proc');
  const child = spawn(process.execPath, [bench.program, 'ingest', ...args, '--quiet'], {
    cwd,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const ended = new Promise((resolve) => child.on('close', resolve));
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  const read = (name) => readFileSync(`/proc/${child.pid}/${name}`, 'utf8');

  return {
    /** The next report, or undefined at the end. */
    async report() {
      const { value } = await lines.next();
      return value && JSON.parse(value);
    },
    residentBytes: () => 1024 * Number(/VmRSS:\s*(\d+)/.exec(read('status'))?.[1]),
    writtenBytes: () => Number(/wchar: (\d+)/.exec(read('io'))[1]),
    /** Counted in ticks of 10 ms. */
    cpuMilliseconds() {
      const [user, system] = read('stat').split(') ').at(-1).split(' ').slice(11, 13);
      return 10 * (Number(user) + Number(system));
    },
    async stop() {
      child.kill('SIGINT');
      await ended;
    },
  };
}
