// Lints and type-checks every Python file in the repository, with pinned tools.
import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { pythonWith, pythonWithSpark } from './python-environment.mjs';

const listing = ['ls-files', '--cached', '--others', '--exclude-standard', '-z', '*.py'];
const files = execFileSync('git', listing, { encoding: 'utf8' }).split('\0').filter(Boolean);
const usesSpark = (file) => /^\s*(?:from|import) pyspark/m.test(readFileSync(file, 'utf8'));

// NumPy is here for its types, at the version that the benchmark's peers use.
const [numpy] = readFileSync('bench/peers/requirements.txt', 'utf8').match(/^numpy==.*/m);
const python = pythonWith('python-lint', ['ruff==0.17.8', 'mypy==2.5.0', numpy]);

const checks = [
  ['ruff', 'check', ...files],
  ['ruff', 'format', '--check', ...files],
  ['mypy', ...files.filter((file) => !usesSpark(file))],
  ['mypy', '--python-executable', pythonWithSpark(), ...files.filter(usesSpark)],
];
const results = checks.map((check) => spawnSync(python, ['-m', ...check], { stdio: 'inherit' }));
process.exit(results.every(({ status }) => status === 0) ? 0 : 1);
