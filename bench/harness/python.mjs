import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CACHE, ROOT } from './settings.mjs';

const REQUIREMENTS = join(ROOT, 'bench', 'peers', 'requirements.txt');

const succeeds = (program, ...args) =>
  spawnSync(program, args, { stdio: ['ignore', 2, 2] }).status === 0;

/** A virtual environment with the Python peers, made on first use. Undefined if that fails. */
function makeEnvironment() {
  const folder = join(CACHE, 'venv');
  const python = join(folder, 'bin', 'python');
  const stamp = join(folder, 'installed.txt');
  const wanted = readFileSync(REQUIREMENTS, 'utf8');
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === wanted) return python;

  console.error('  installing the Python peers');
  if (!succeeds('python3', '-m', 'venv', folder)) return undefined;
  if (!succeeds(python, '-m', 'pip', 'install', '--quiet', '-r', REQUIREMENTS)) return undefined;
  writeFileSync(stamp, wanted);
  return python;
}

let environment;

export function findPython(given) {
  if (given) return existsSync(given) ? given : undefined;
  environment ??= { python: makeEnvironment() };
  return environment.python;
}
