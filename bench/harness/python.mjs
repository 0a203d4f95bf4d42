import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pythonWith } from '../../scripts/python-environment.mjs';
import { ROOT } from './settings.mjs';

/** An interpreter with the Python peers, or undefined if they cannot be installed. */
function makeEnvironment() {
  const lines = readFileSync(join(ROOT, 'bench', 'peers', 'requirements.txt'), 'utf8').split('\n');
  try {
    return pythonWith(
      'peers',
      lines.filter((line) => /^\w/.test(line)),
    );
  } catch {
    return undefined;
  }
}

let environment;

export function findPython(given) {
  if (given) return existsSync(given) ? given : undefined;
  environment ??= { python: makeEnvironment() };
  return environment.python;
}
