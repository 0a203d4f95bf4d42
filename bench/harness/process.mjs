// Times one whole process. Peak memory is the kernel's own figure, by way of time(1).
import { spawn } from 'node:child_process';
import { closeSync, existsSync, openSync, readFileSync } from 'node:fs';
import { constants } from 'node:os';
import { join } from 'node:path';

const TIME = '/usr/bin/time';
const PEAK_MEMORY = {
  linux: { flags: ['-f', 'peak %M'], pattern: /peak (\d+)/, unit: 1024 },
  darwin: { flags: ['-l'], pattern: /(\d+)\s+maximum resident/, unit: 1 },
};
const meter = existsSync(TIME) ? PEAK_MEMORY[process.platform] : undefined;

/** Each child leads a process group, so that stopping it also stops what time(1) started. */
const groups = new Set();

function stopGroup(pid) {
  try {
    process.kill(-pid, 'SIGKILL');
  } catch (error) {
    if (error.code !== 'ESRCH') throw error;
  }
}

process.on('exit', () => groups.forEach(stopGroup));
for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
  process.on(name, () => process.exit(128 + constants.signals[name]));
}

/**
 * Runs `command` in `cwd`, which also takes its output: a file cannot slow it as a pipe can.
 * Gives `{ seconds, bytes, output }`, or `{ over }` when it was stopped at `limit` seconds.
 */
export async function measureProcess({ command, env, stdin, limit, exitCodes = [0] }, cwd) {
  const [stdoutFile, stderrFile, usageFile] = ['stdout', 'stderr', 'usage'].map((name) =>
    join(cwd, `.${name}`),
  );
  const files = [
    openSync(stdin ?? '/dev/null'),
    openSync(stdoutFile, 'w'),
    openSync(stderrFile, 'w'),
  ];
  const [program, ...args] = meter ? [TIME, ...meter.flags, '-o', usageFile, ...command] : command;

  const start = performance.now();
  const child = spawn(program, args, {
    cwd,
    env: { ...process.env, ...env },
    stdio: files,
    detached: true,
  });
  let isOver = false;
  const stopAtLimit = () => {
    isOver = true;
    stopGroup(child.pid);
  };
  const timer = limit && setTimeout(stopAtLimit, limit * 1000);
  if (child.pid) groups.add(child.pid);
  const code = await new Promise((resolve, reject) => {
    child.on('error', reject).on('exit', (code, signal) => resolve(code ?? signal));
  }).finally(() => {
    clearTimeout(timer);
    groups.delete(child.pid);
    files.forEach((file) => closeSync(file));
  });
  const seconds = (performance.now() - start) / 1000;

  if (isOver) return { over: limit };
  const output = new Output(cwd, stdoutFile, stderrFile);
  if (!exitCodes.includes(code)) {
    throw new Error(`${command.join(' ')} ended with ${code}: ${output.stderr.slice(-600).trim()}`);
  }
  const peak = meter?.pattern.exec(readFileSync(usageFile, 'utf8'));
  return { seconds, bytes: peak ? Number(peak[1]) * meter.unit : undefined, output };
}

/** What a process left behind, read only when asked for. */
class Output {
  constructor(cwd, stdoutFile, stderrFile) {
    Object.assign(this, { cwd, stdoutFile, stderrFile });
  }

  get stdout() {
    return readFileSync(this.stdoutFile, 'utf8');
  }

  get stderr() {
    return readFileSync(this.stderrFile, 'utf8');
  }

  /** Standard output as JSON Lines. */
  get rows() {
    const lines = this.stdout.split('\n').filter(Boolean);
    return lines.map((line) => JSON.parse(line));
  }
}
