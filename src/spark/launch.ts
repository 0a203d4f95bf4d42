// Starts the Python driver and speaks to it.
import { type ChildProcess, spawn } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';
import { builtFile } from '../built-file.js';
import { StreamError } from '../errors.js';
import { notice, showProgress } from '../output/progress.js';
import type { Cluster } from './cluster.js';
import { INSTALL_SPARK, explainFailure } from './explain-failure.js';

export interface LaunchOptions {
  master: string;
  conf?: [key: string, value: string][];
  /** The command that starts Node on the executors. */
  node: string;
  threads?: number;
  quiet?: boolean;
  verbose?: boolean;
}

interface Reply {
  result?: unknown;
  error?: string;
  message?: string;
  progress?: { stage: number; done: number; total: number } | null;
}

const LEAST_MAJOR_VERSION = 4;
/** The end of Spark's log is kept to explain a failure. */
const LOG_LINES = 400;
const LOOPBACK_MASTER = /^(?:local|spark:\/\/(?:127\.0\.0\.1|localhost):)/;
/** Java spells file names by the locale, and in the plain one writes `?` for all but ASCII. */
const UTF8_LOCALE = 'C.UTF-8';
const NO_EXECUTORS = 'Initial job has not accepted any resources';

function environmentFor({ master, conf = [] }: LaunchOptions): NodeJS.ProcessEnv {
  const env = { ...process.env };
  const settings = Object.fromEntries(conf);
  env.PYSPARK_PYTHON = settings['spark.pyspark.python'] || env.PYSPARK_PYTHON || 'python3';
  env.PYSPARK_DRIVER_PYTHON =
    settings['spark.pyspark.driver.python'] || env.PYSPARK_DRIVER_PYTHON || env.PYSPARK_PYTHON;
  // A job that stays on this machine has no reason to listen to the network.
  if (LOOPBACK_MASTER.test(master)) env.SPARK_LOCAL_IP ??= '127.0.0.1';
  if (!/utf-?8/i.test(env.LC_ALL || env.LC_CTYPE || env.LANG || '')) env.LC_ALL = UTF8_LOCALE;
  if (!env.SPARK_HOME) return env;

  const libraries = join(env.SPARK_HOME, 'python', 'lib');
  if (!existsSync(libraries)) {
    throw new StreamError(
      `SPARK_HOME is ${env.SPARK_HOME}, which holds no Spark. ${INSTALL_SPARK}`,
    );
  }
  const archives = readdirSync(libraries).filter((name) => name.endsWith('.zip'));
  const paths = [...archives.map((name) => join(libraries, name)), env.PYTHONPATH];
  env.PYTHONPATH = paths.filter(Boolean).join(delimiter);
  return env;
}

class DriverProcess {
  private readonly child: ChildProcess;
  private readonly ended: Promise<void>;
  private readonly log: string[] = [];
  private readonly options: LaunchOptions;
  private messages: Buffer[] = [];
  private onReply?: (reply: Reply) => void;

  constructor(options: LaunchOptions) {
    this.options = options;
    const env = environmentFor(options);
    const python = env.PYSPARK_DRIVER_PYTHON!;
    // Detached, Ctrl-C reaches us alone. The driver then sees its input end, and stops the job.
    this.child = spawn(python, ['-B', builtFile('spark/driver.py')], {
      env,
      detached: process.platform !== 'win32',
      stdio: ['pipe', 'pipe', 'pipe', 'pipe'],
    });
    const [stdin, stdout, stderr, replies] = this.child.stdio;
    stdin!.on('error', () => {});
    for (const stream of [stdout, stderr]) eachLine(stream, (line) => this.record(line));

    const progress = showProgress('Spark', options);
    eachLine(replies, (line) => {
      const reply: Reply = JSON.parse(line);
      if (reply.message !== undefined) this.messages.push(Buffer.from(reply.message, 'base64'));
      else if (reply.progress === undefined) this.onReply?.(reply);
      else if (reply.progress) {
        const { stage, done, total } = reply.progress;
        progress.update(done, total, `stage ${stage}, task ${done} of ${total}`);
      }
    });
    this.child.on('error', () => this.log.push(`Cannot start the driver's Python: ${python}`));
    this.ended = new Promise((resolve) => this.child.on('close', resolve)).then(progress.stop);
  }

  async ask<Result>(request: object): Promise<Result> {
    const answered = new Promise<Reply>((resolve) => (this.onReply = resolve));
    this.child.stdin!.write(`${JSON.stringify(request)}\n`);
    const reply = await Promise.race([answered, this.ended.then((): Reply => ({ error: '' }))]);
    if (reply.error === undefined) return reply.result as Result;
    throw new StreamError(explainFailure(reply.error, this.log.join('\n'), this.options));
  }

  /** The messages that came ahead of the last reply. */
  takeMessages(): Buffer[] {
    const { messages } = this;
    this.messages = [];
    return messages;
  }

  stop(): Promise<void> {
    this.child.stdin!.end();
    return this.ended;
  }

  private record(line: string): void {
    if (this.options.verbose) notice(line.replaceAll('\t', '  '));
    else if (line.includes(NO_EXECUTORS) && !this.log.some((old) => old.includes(NO_EXECUTORS))) {
      notice('Waiting for executors: check that workers are up and have room.', this.options);
    }
    if (/^\s+at /.test(line)) return;
    if (this.log.push(line) > LOG_LINES) this.log.shift();
  }
}

function eachLine(stream: unknown, visit: (line: string) => void): void {
  createInterface({ input: stream as Readable }).on('line', visit);
}

function clusterOf(driver: DriverProcess): Cluster {
  const call = <Result>(name: string, args = {}): Promise<Result> =>
    driver.ask({ call: name, ...args });
  return {
    describe: () => call('describe'),
    awaitExecutors: () => call('await_executors'),
    workingFolder: () => call('working_folder'),
    temporaryFolder: () => call('temporary_folder'),
    entry: (uri) => call('entry', { uri }),
    children: (uris) => call('children', { uris }),
    fetch: (fetches) => call('fetch', { fetches }),
    read: (tasks, step, partitions) => call('read', { tasks, step, partitions }),
    shuffle: (inputs, step, partitions) => call('shuffle', { inputs, step, partitions }),
    collect: (inputs, step, only) =>
      call('collect', { inputs, step, only }).then(() => driver.takeMessages()),
    save: (inputs, step, uri) => call('save', { inputs, step, uri }),
    remove: (uri) => call('remove', { uri }),
  };
}

/** Runs `work` against a Spark application, which ends with it. */
export async function withCluster(
  options: LaunchOptions,
  work: (cluster: Cluster) => Promise<void>,
): Promise<void> {
  const conf = [
    ['spark.app.name', 'edgestream'],
    ['spark.ui.showConsoleProgress', 'false'],
    ['spark.executorEnv.LC_ALL', UTF8_LOCALE],
    ...(options.threads ? [['spark.cores.max', String(options.threads)]] : []),
    ...(options.conf ?? []),
    ['spark.master', options.master],
  ];
  const driver = new DriverProcess(options);
  try {
    const bundle = builtFile('spark/edgestream-task.cjs');
    const version = await driver.ask<string>({ conf, node: options.node, bundle });
    if (parseInt(version) < LEAST_MAJOR_VERSION) {
      throw new StreamError(`Spark ${version} is too old. ${INSTALL_SPARK}`);
    }
    await work(clusterOf(driver));
  } finally {
    await driver.stop();
  }
}
