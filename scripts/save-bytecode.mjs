// Runs the built program with the given arguments, and adds what V8 compiled to its saved bytecode.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { Script } from 'node:vm';

const filename = resolve('dist/program.js');
const saved = resolve('dist/program.bytecode');
const cachedData = existsSync(saved) ? readFileSync(saved) : undefined;
const program = new Script(readFileSync(filename, 'utf8'), { filename, cachedData });
process.on('exit', () => writeFileSync(saved, program.createCachedData()));
program.runInThisContext()(createRequire(filename), filename);
