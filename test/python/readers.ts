import { execFileSync } from 'node:child_process';
import { pythonWith } from '../../scripts/python-environment.mjs';

const python = pythonWith('readers', ['pandas==3.1.2', 'pyarrow==26.0.1', 'duckdb==2.0.1']);

/** What a program prints that has pandas, pyarrow and DuckDB at hand. */
export const runPython = (code: string, cwd: string, ...args: string[]): string =>
  execFileSync(python, ['-c', code, ...args], { cwd, encoding: 'utf8', maxBuffer: 2 ** 28 });
