// What a case is given: inputs, contenders, races and targets. bench/README.md has an example.
import { execFileSync } from 'node:child_process';
import { closeSync, existsSync, mkdirSync, mkdtempSync, openSync } from 'node:fs';
import { readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { findPython } from './python.mjs';
import { race } from './race.mjs';
import { BINARIES, ROOT } from './settings.mjs';
import { judgeRatio, judgeValue } from './targets.mjs';

/** A case cannot run here, which is no failure. */
export class Skipped extends Error {}

export class Bench {
  findings = { races: [], targets: [], tables: [], notes: [] };
  program = join(ROOT, 'dist', 'cli.cjs');
  cores = availableParallelism();
  #settings;

  constructor(settings) {
    this.#settings = settings;
    this.runs = settings.runs;
    this.scale = settings.scale;
  }

  /** An input that is kept between runs. `write(path)` makes it the first time. */
  async cached(name, write) {
    const path = join(this.#settings.inputs, name);
    if (existsSync(path)) return path;
    console.error(`  making ${name}`);
    mkdirSync(this.#settings.inputs, { recursive: true });
    const partial = `${path}.${process.pid}.partial`;
    try {
      await write(partial);
      renameSync(partial, path);
    } finally {
      rmSync(partial, { force: true });
    }
    return path;
  }

  /** The generated social graph, at `share` times `--scale`. `order` may be `sorted`. */
  generated(share = 1, order = 'shuffled') {
    const scale = String(Number((share * this.scale).toPrecision(6)));
    const name = `g${scale.replace('.', '')}${order === 'shuffled' ? '' : `-${order}`}.el`;
    return this.cached(name, (path) => {
      const { generator } = this.#settings;
      if (!existsSync(generator)) this.skip('no make-graph.mjs (give --generator)');
      const file = openSync(path, 'w');
      execFileSync(process.execPath, [generator, scale, order], { stdio: ['ignore', file, 2] });
      closeSync(file);
    });
  }

  /** A script that lies beside the generator. */
  tool(name) {
    const path = join(dirname(this.#settings.generator), name);
    if (!existsSync(path)) this.skip(`no ${name} beside make-graph.mjs (give --generator)`);
    return path;
  }

  /** A public graph such as `graphs/ego-Twitter.txt.gz`, as plain text. */
  async publicGraph(name) {
    const source = join(this.#settings.data, name);
    if (!existsSync(source)) this.skip(`no ${name} (give --data)`);
    if (!name.endsWith('.gz')) return source;
    const unpack = (path) => writeFileSync(path, gunzipSync(readFileSync(source)));
    return this.cached(basename(name, '.gz'), unpack);
  }

  /** A checkpoint of an edge file, made once a run so that it is always this build's. */
  checkpoint(file, program = this.program) {
    const owner = program === this.program ? '' : 'baseline-';
    const path = join(this.#settings.scratch, `${owner}${basename(file)}.db`);
    if (!existsSync(path)) {
      console.error(`  ingesting ${basename(file)}`);
      const args = [program, 'ingest', file, '--db', path, '--quiet'];
      execFileSync(process.execPath, args, { stdio: ['ignore', 'ignore', 2] });
    }
    return path;
  }

  /** The same by the `--baseline` build, as each build reads a checkpoint of its own making. */
  baselineCheckpoint(file) {
    if (!this.hasBinary('baseline')) this.skip('no other build (give --baseline)');
    return this.checkpoint(file, this.#settings.binaries.baseline);
  }

  /** An empty folder that goes when the run ends. */
  folder() {
    return mkdtempSync(join(this.#settings.scratch, 'case-'));
  }

  /** Our program as a contender. */
  stream(args, options) {
    return { name: 'stream', command: [process.execPath, this.program, ...args], ...options };
  }

  /** A driver in bench/peers, Python or JavaScript, as a contender. */
  driver(name, script, args, options) {
    const isPython = script.endsWith('.py');
    const interpreter = isPython ? findPython(this.#settings.python) : process.execPath;
    if (!interpreter) return { name, absent: 'no Python with the peers (give --python)' };
    return this.#peer(name, [interpreter, join(ROOT, 'bench', 'peers', script), ...args], options);
  }

  hasBinary(flag) {
    return existsSync(this.#settings.binaries[flag] ?? '');
  }

  /** One of `BINARIES` as a contender. */
  binary(flag, args, options) {
    const name = options?.name ?? BINARIES[flag];
    if (!this.hasBinary(flag)) return { name, absent: `no binary (give --${flag})` };
    return this.#peer(name, [this.#settings.binaries[flag], ...args], options);
  }

  #peer(name, command, options = {}) {
    const env = { OMP_NUM_THREADS: String(this.cores), ...options.env };
    const limit = Math.min(options.limit ?? Infinity, this.#settings.limit ?? Infinity);
    return { name, command, ...options, env, limit: limit < Infinity ? limit : undefined };
  }

  /** Gives each contender's medians, in order. `runs` can ask for more runs, for short ones. */
  async race(contenders, { expected, runs = 0 } = {}) {
    const { scratch } = this.#settings;
    const results = await race(contenders, { runs: Math.max(runs, this.runs), scratch, expected });
    this.findings.races.push(results);
    return results;
  }

  /** A target for the ratio of a result to the best of one or more others. */
  ratio(title, ours, rivals, goal) {
    this.#record(judgeRatio(title, ours, [rivals].flat(), goal));
  }

  /** A target for any figure. */
  target(title, value, goal) {
    this.#record(judgeValue(title, value, goal));
  }

  #record(target) {
    console.error(`  ${target.title}: ${target.measured}, ${target.goal}: ${target.verdict}`);
    this.findings.targets.push(target);
  }

  table(columns, rows) {
    this.findings.tables.push({ columns, rows });
  }

  note(text) {
    this.findings.notes.push(text);
  }

  skip(reason) {
    throw new Skipped(reason);
  }
}
