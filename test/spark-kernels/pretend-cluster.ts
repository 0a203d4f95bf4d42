// Runs the real plans and steps in this process, in place of Spark. It cuts files into splits as
// Hadoop does, and delivers messages in a scrambled order.
import { collectRows, plan } from '../../src/spark/analyses.js';
import { WHOLE_FILES } from '../../src/spark/plan/load.js';
import { runStep } from '../../src/spark/task/steps.js';

const asJson = (value) => JSON.parse(JSON.stringify(value));

/** A line belongs to the split in which the byte before it lies. */
function splitsOf(bytes: Buffer, splitBytes: number) {
  const splits = [];
  for (const line of bytes.toString('latin1').matchAll(/([^\r\n]*)(?:\r\n?|\n)|([^\r\n]+)$/g)) {
    let text = Buffer.from(line[1] ?? line[2], 'latin1').toString();
    if (line.index === 0) text = text.replace(/^\ufeff/, '');
    (splits[Math.floor(Math.max(0, line.index - 1) / splitBytes)] ??= []).push(
      `(${line.index},${text})\n`,
    );
  }
  return splits.filter(Boolean).map((lines) => Buffer.from(lines.join('')));
}

function* blocksOf(bytes: Buffer, length: number) {
  for (let at = 0; at < bytes.length; at += length) yield bytes.subarray(at, at + length);
}

export class PretendCluster {
  /** For each step: its tasks, and the most edges that one held. */
  steps = {};
  saved = [];
  private datasets: Buffer[][][] = [];
  private scramble = 1;

  constructor(
    private contents: Record<string, string | Buffer>,
    private options: { cores?: number; splitBytes?: number; blockBytes?: number } = {},
  ) {}

  async rows(analysis, request = {}) {
    const result = await plan(this, analysis, 'input', { taskEdges: 1e6, ...request });
    return [...(await collectRows(this, result, request.maxRows))].flat();
  }

  describe = async () => ({ cores: this.options.cores ?? 2, steps: this.steps });

  files = async () =>
    Object.entries(this.contents).map(([path, content]) => ({
      path,
      bytes: Buffer.from(content).length,
    }));

  heads = async (paths, length) =>
    paths.map((path) => ({
      bytes: Buffer.from(this.contents[path]).subarray(0, length),
      isCompressed: false,
    }));

  async readText(groups, splitBytes, partitions) {
    const { blockBytes = 1 << 20 } = this.options;
    const size = splitBytes === WHOLE_FILES ? splitBytes : (this.options.splitBytes ?? splitBytes);
    const sent = groups.flatMap(({ files, step }) =>
      files.flatMap(({ path }) =>
        splitsOf(Buffer.from(this.contents[path]), size).flatMap((split) =>
          this.runTask(step, { partition: 0, file: path, inbox: blocksOf(split, blockBytes) }),
        ),
      ),
    );
    return this.keep(sent, partitions);
  }

  shuffle = async (inputs, step, partitions) => this.keep(this.run(inputs, step), partitions);

  collect = async (inputs, step, only?) => this.run(inputs, step, only).map(([, bytes]) => bytes);

  async save(inputs, step) {
    this.saved = this.datasets[inputs[0]].map((_, partition) =>
      this.run(inputs, step, [partition])
        .map(([, bytes]) => bytes)
        .join(''),
    );
  }

  private run(inputs, step, only = [...this.datasets[inputs[0]].keys()]) {
    return only.flatMap((partition) => {
      const inbox = inputs.flatMap((input) => this.datasets[input][partition]);
      const order = new Map(
        inbox.map((message) => [message, (this.scramble = (this.scramble * 48271) % 2147483647)]),
      );
      return this.runTask(step, {
        partition,
        inbox: inbox.sort((a, b) => order.get(a) - order.get(b)),
      });
    });
  }

  private runTask(step, task) {
    const sent = [];
    const figures = (this.steps[step.name] ??= { tasks: 0, mostEdges: 0, sentBytes: 0 });
    figures.tasks++;
    runStep(asJson(step), {
      ...task,
      send(partition, bytes) {
        sent.push([partition, Buffer.from(bytes)]);
        figures.sentBytes += bytes.length;
      },
      holding: (edges) => (figures.mostEdges = Math.max(figures.mostEdges, edges)),
    });
    return sent;
  }

  private keep(sent, partitions) {
    const dataset = Array.from({ length: partitions }, () => []);
    for (const [partition, bytes] of sent) dataset[partition].push(bytes);
    return this.datasets.push(dataset) - 1;
  }
}
