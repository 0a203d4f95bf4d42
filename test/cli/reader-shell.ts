// Runs the manual's commands as its reader would: in a shell, beside `samples/`, with `stream` on the path.
import { spawn } from 'node:child_process';
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import { onTestFinished } from 'vitest';
import { PROGRAM, scratch } from '../support/program.js';

const PRETEND_TERMINAL = 'Object.assign(process.stdout, { isTTY: true, columns: 80, rows: 40 });';

/** With `isTerminal`, the program takes its output for a screen, and `output` has standard error too. */
export function readerShell({ isTerminal = false } = {}) {
  const cwd = scratch();
  const bin = join(cwd, 'bin');
  mkdirSync(bin);
  symlinkSync(PROGRAM, join(bin, 'stream'));
  symlinkSync(resolve('samples'), join(cwd, 'samples'));
  const env = { ...process.env, PATH: bin + delimiter + process.env.PATH };
  if (isTerminal) {
    writeFileSync(join(bin, 'terminal.cjs'), PRETEND_TERMINAL);
    env['NODE_OPTIONS'] = '--require ./bin/terminal.cjs';
  }

  function start(command: string) {
    const script = `${isTerminal ? 'exec 2>&1; ' : ''}exec ${command}`;
    const child = spawn('bash', ['-o', 'pipefail', '-c', script], { cwd, env });
    onTestFinished(() => void child.kill('SIGKILL'));
    const running = {
      child,
      output: '',
      isOver: false,
      exitCode: new Promise((resolve) => child.on('close', resolve)).finally(() => {
        running.isOver = true;
      }),
    };
    child.stdout.setEncoding('utf8').on('data', (text) => (running.output += text));
    return running;
  }

  return { cwd, start };
}
