// Makes a fresh clone runnable: installs what is missing, then builds.
import { execSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';

const { dependencies, devDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
const isInstalled = (name) => existsSync(`node_modules/${name}/package.json`);

// Standard output is kept for the results of the command that asked for the set-up.
const run = (command) => execSync(command, { stdio: ['ignore', 2, 2] });

if (!Object.keys({ ...dependencies, ...devDependencies }).every(isInstalled)) {
  console.error('Installing dependencies (once; SQLite may need a minute or two to compile)');
  run('npm ci --include=dev');
}
run('node scripts/build.mjs');
