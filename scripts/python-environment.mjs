// Pinned Python packages in virtual environments under .cache/, made on first use.
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const CACHE = fileURLToPath(new URL('../.cache', import.meta.url));

/** Returns the path of the environment's interpreter. */
export function pythonWith(name, requirements) {
  const folder = join(CACHE, name);
  const python = join(folder, 'bin', 'python');
  const stamp = join(folder, 'installed.txt');
  const wanted = requirements.join('\n');
  if (existsSync(python) && existsSync(stamp) && readFileSync(stamp, 'utf8') === wanted)
    return python;

  console.error(`Installing ${requirements.join(', ')} into .cache/${name}`);
  const stdio = ['ignore', 2, 2];
  execFileSync('python3', ['-m', 'venv', '--clear', folder], { stdio });
  const install = ['-m', 'pip', 'install', '--quiet', '--disable-pip-version-check'];
  execFileSync(python, [...install, ...requirements], { stdio });
  writeFileSync(stamp, wanted);
  return python;
}

export const pythonWithSpark = () => pythonWith('pyspark', ['pyspark==4.1.4']);
