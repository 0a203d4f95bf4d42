// Runs the real plans and steps in this process, in place of Spark, and delivers messages in a
// scrambled order. `store://host/path` is this machine's path, seen as a remote file system.
import * as fs from 'node:fs';
import { basename, join } from 'node:path';
import { collectRows, plan } from '../../src/spark/analyses.js';
import { runStep } from '../../src/spark/task/steps.js';
import { scratch } from '../support/program.js';

export const STORE = 'store://host';

const asJson = (value) => JSON.parse(JSON.stringify(value));
const pathOf = (uri) => uri.replace(/^(store:\/\/host|file:\/\/)/, '');

function entryAt(path) {
  const stat = fs.statSync(path, { throwIfNoEntry: false });
  const { size, mtimeMs: modified } = stat ?? {};
  return stat ? { name: basename(path), isFolder: stat.isDirectory(), size, modified } : null;
}

export class PretendCluster {
  /** For each step: its tasks, and the most edges that one held. */
  steps = {};
  /** The folders that were listed, and the bytes that were fetched, by the program or by tasks. */
  listed = [];
  fetchedBytes = 0;
  private datasets: Buffer[][][] = [];
  private scramble = 1;
  private hasExecutors = false;

  constructor(
    readonly input: string,
    private options: { cores?: number; losesParts?: number } = {},
  ) {}

  async rows(analysis, request = {}) {
    const result = await plan(this, analysis, this.input, { taskEdges: 1e6, ...request });
    return [...(await collectRows(this, result, request.maxRows))].flat();
  }

  describe = async () => ({
    cores: (this.hasExecutors && this.options.cores) || 2,
    steps: this.steps,
  });

  awaitExecutors = async () => void (this.hasExecutors = true);
  workingFolder = async () => `file:${process.cwd()}`;
  temporaryFolder = async () => scratch();
  entry = async (uri) => entryAt(pathOf(uri));
  remove = async (uri) => fs.rmSync(pathOf(uri));

  async children(uris) {
    const folders = uris.map(pathOf);
    this.listed.push(...folders);
    return folders.map((folder) =>
      fs
        .readdirSync(folder)
        .reverse()
        .map((name) => entryAt(join(folder, name))),
    );
  }

  async fetch(fetches) {
    for (const { uri, size, spans, into } of fetches) {
      const bytes = fs.readFileSync(pathOf(uri));
      const copy = fs.openSync(into, fs.constants.O_RDWR | fs.constants.O_CREAT);
      fs.ftruncateSync(copy, size);
      for (const [start, end] of spans) {
        this.fetchedBytes += fs.writeSync(copy, bytes, start, end - start, start);
      }
      fs.closeSync(copy);
    }
  }

  async read(tasks, step, partitions) {
    const sent = [];
    for (const [partition, shares] of tasks.entries()) {
      const fetches = shares.flatMap(({ fetch }) => fetch ?? []);
      const folder = fetches.length > 0 && scratch();
      const copies = fetches.map((_, i) => join(folder, String(i)));
      await this.fetch(fetches.map((fetch, i) => ({ ...fetch, into: copies[i] })));
      const inbox = [JSON.stringify(shares), ...copies].map((text) => Buffer.from(text));
      await runStep(asJson(step), this.taskOf(step, partition, inbox, sent));
    }
    return this.keep(sent, partitions);
  }

  shuffle = async (inputs, step, partitions) => this.keep(this.run(inputs, step), partitions);

  collect = async (inputs, step, only?) => this.run(inputs, step, only).map(([, bytes]) => bytes);

  async save(inputs, step, uri) {
    const folder = pathOf(uri);
    const { length } = this.datasets[inputs[0]];
    fs.mkdirSync(folder);
    for (let partition = this.options.losesParts ?? 0; partition < length; partition++) {
      const lines = this.run(inputs, step, [partition]).map(([, bytes]) => bytes);
      fs.writeFileSync(join(folder, `part-${String(partition).padStart(5, '0')}`), lines.join(''));
    }
    fs.writeFileSync(join(folder, '_SUCCESS'), '');
    return length;
  }

  private run(inputs, step, only = [...this.datasets[inputs[0]].keys()]) {
    const sent = [];
    for (const partition of only) {
      const inbox = inputs.flatMap((input) => this.datasets[input][partition]);
      const order = new Map(
        inbox.map((message) => [message, (this.scramble = (this.scramble * 48271) % 2147483647)]),
      );
      inbox.sort((a, b) => order.get(a) - order.get(b));
      runStep(asJson(step), this.taskOf(step, partition, inbox, sent));
    }
    return sent;
  }

  private taskOf(step, partition, inbox, sent) {
    const figures = (this.steps[step.name] ??= { tasks: 0, mostEdges: 0, sentBytes: 0 });
    figures.tasks++;
    return {
      partition,
      inbox,
      send(partition, bytes) {
        sent.push([partition, Buffer.from(bytes)]);
        figures.sentBytes += bytes.length;
      },
      holding: (edges) => (figures.mostEdges = Math.max(figures.mostEdges, edges)),
    };
  }

  private keep(sent, partitions) {
    const dataset = Array.from({ length: partitions }, () => []);
    for (const [partition, bytes] of sent) dataset[partition].push(bytes);
    return this.datasets.push(dataset) - 1;
  }
}
