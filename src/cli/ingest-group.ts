import type { CheckpointStore } from '../../checkpoints/store.js';
import { isKafka } from '../input/sources/kafka/address.js';
import { loadGroups } from '../input/sources/kafka/load.js';
import { notice } from '../output/progress.js';
import type { IngestOptions } from './ingest-options.js';

/** Commits each checkpoint's offsets to `--kafka-group`. The result waits for the last commit. */
export async function commitToGroup(
  store: CheckpointStore | undefined,
  inputs: readonly string[],
  options: IngestOptions,
): Promise<(() => Promise<unknown>) | undefined> {
  const { kafkaGroup } = options;
  if (!store || kafkaGroup === undefined) return undefined;
  const { GroupCommitter } = await loadGroups();
  const committers = [...new Set(inputs.filter(isKafka))].map(
    (name) => new GroupCommitter(name, kafkaGroup, options, (text) => notice(text, options)),
  );
  store.onSaved = (position) => committers.forEach((it) => it.commit(position));
  return () => Promise.all(committers.map((it) => it.close()));
}
