import type { CheckpointStore } from '../../checkpoints/store.js';
import { isKafka } from '../input/sources/kafka/address.js';
import { loadGroups } from '../input/sources/kafka/load.js';
import type { IngestSettings } from './settings.js';

/** Commits each checkpoint's offsets to `--kafka-group`. The result waits for the last commit. */
export async function commitToGroup(
  store: CheckpointStore | undefined,
  inputs: readonly string[],
  settings: IngestSettings,
): Promise<(() => Promise<unknown>) | undefined> {
  const { kafkaGroup } = settings;
  if (!store || kafkaGroup === undefined) return undefined;
  const { GroupCommitter } = await loadGroups();
  const committers = [...new Set(inputs.filter(isKafka))].map(
    (name) => new GroupCommitter(name, kafkaGroup, settings, settings.onNotice),
  );
  store.onSaved = (position) => committers.forEach((it) => it.commit(position));
  return () => Promise.all(committers.map((it) => it.close()));
}
