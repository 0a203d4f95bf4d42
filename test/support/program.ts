// Runs the built program as a user would.
import { spawn } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { builtFile } from '../../src/built-file.js';

export const PROGRAM = builtFile('cli.cjs');

/** A folder that goes when the test ends, holding the given files. */
export function scratch(files: Record<string, string | Uint8Array> = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'edgestream-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return folder;
}

/** Starts the program. `stdout` and `stderr` grow as it runs; `rows` are its whole JSON lines. */
export function start(args: string[], { cwd = undefined, env = {}, program = PROGRAM } = {}) {
  const child = spawn(process.execPath, [program, ...args], {
    cwd,
    env: { ...process.env, ...env },
  });
  const running = {
    child,
    stdout: '',
    stderr: '',
    code: null,
    get rows() {
      const lines = running.stdout.split('\n').slice(0, -1);
      return lines.map((line) => JSON.parse(line));
    },
    ended: new Promise((resolve) => {
      child.on('close', (code) => resolve(Object.assign(running, { code })));
    }),
  };
  child.stdout.setEncoding('utf8').on('data', (text) => (running.stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text) => (running.stderr += text));
  child.stdin.on('error', () => {});
  onTestFinished(() => void child.kill('SIGKILL'));
  return running;
}

/** Waits until `condition` holds. The test's own timeout ends a wait that never does. */
export async function until(condition: () => unknown) {
  while (!(await condition())) await new Promise((resolve) => setTimeout(resolve, 5));
}

/** Runs the program to its end. */
export async function run(args: string[], { input = '', ...options } = {}) {
  const running = start(args, options);
  running.child.stdin.end(input);
  await running.ended;
  return running;
}
