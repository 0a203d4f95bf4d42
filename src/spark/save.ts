// A result as a folder of part files.
import { StreamError } from '../errors.js';
import type { Cluster } from './cluster.js';
import type { Result } from './plan/graph.js';
import { placeOf, uriOf } from './plan/place.js';
import type { Output } from './task/results.js';

export async function requireNewFolder(cluster: Cluster, out: string): Promise<void> {
  if (await cluster.entry(uriOf(await placeOf(cluster, out)))) {
    throw new StreamError(`${out} exists already. On Spark, --out names a new folder`);
  }
}

export async function saveRows(
  cluster: Cluster,
  result: Result,
  out: string,
  format: Output['format'] = 'jsonl',
): Promise<void> {
  const uri = uriOf(await placeOf(cluster, out));
  const last = result.lastStep({ columns: result.columns, format });
  const written = await cluster.save([result.from], last, uri);
  // Hadoop commits whatever parts the driver can see, and calls that a success even if it sees none.
  const [entries] = await cluster.children([uri]);
  const arrived = entries.filter(({ name }) => /^part-\d+/.test(name)).length;
  if (arrived === written) return;
  await cluster.remove(`${uri}/_SUCCESS`);
  throw new StreamError(
    `${out} has ${arrived} of the ${written} part files that the executors wrote. ` +
      'Give --out a folder that they share with this machine: on a shared disk, HDFS or S3',
  );
}
