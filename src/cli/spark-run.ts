import { checkSelection } from '../analysis/vertices.js';
import { UsageError } from '../errors.js';
import { wishesOf } from '../input/wishes.js';
import type { TextFormat } from '../output/formats.js';
import { notice } from '../output/progress.js';
import { writeRows } from '../output/rows.js';
import { type Analysis, type Request, collectRows, plan } from '../spark/analyses.js';
import type { Cluster } from '../spark/cluster.js';
import { type LaunchOptions, withCluster } from '../spark/launch.js';
import { requireNewFolder, saveRows } from '../spark/save.js';
import type { GraphOptions } from './options.js';

type Options = GraphOptions & LaunchOptions & Request & { format?: TextFormat; stats?: boolean };

/** Starting Spark takes many seconds, so whatever can be refused is refused first. */
function check(analysis: Analysis, input: string, options: Options): void {
  const refuse = (why: string): never => {
    throw new UsageError(why);
  };
  if (input === '-') refuse('Spark cannot read standard input: give a path');
  if (options.out && options.format === 'table') refuse('--out takes --format jsonl, csv or tsv');
  if (options.score === 'preferential-attachment') {
    refuse('preferential-attachment is not available on Spark');
  }
  wishesOf(options);
  if (analysis !== 'vertices') return;
  checkSelection(options);
  if ((options.by as string) === 'core') refuse('core numbers are not available on Spark');
  if (options.by && !options.top) refuse('on Spark, --by needs --top');
}

async function printStats(cluster: Cluster): Promise<void> {
  const { steps } = await cluster.describe();
  for (const [step, figures] of Object.entries(steps)) notice(JSON.stringify({ step, ...figures }));
}

export async function run(analysis: Analysis, input: string, options: Options): Promise<void> {
  check(analysis, input, options);
  const { out, format } = options;
  await withCluster(options, async (cluster) => {
    if (out !== undefined) await requireNewFolder(cluster, out);
    const result = await plan(cluster, analysis, input, {
      ...options,
      onNotice: (text) => notice(text, options),
    });
    if (out === undefined) {
      await writeRows(await collectRows(cluster, result), { columns: result.columns, format });
    } else {
      await saveRows(cluster, result, out, format === 'table' ? undefined : format);
    }
    if (options.stats) await printStats(cluster);
  });
}
