// The client is loaded only for a topic, and only here.
import { StreamError } from '../../../errors.js';

async function loaded<T>(module: () => Promise<T>): Promise<T> {
  try {
    return await module();
  } catch (cause) {
    if ((cause as NodeJS.ErrnoException).code !== 'ERR_REQUIRE_ESM') throw cause;
    throw new StreamError("Kafka's client needs Node 20.19.4, 22.18 or later", { cause });
  }
}

export const loadTopics = (): Promise<typeof import('./topic.js')> =>
  loaded(() => import('./topic.js'));
export const loadGroups = (): Promise<typeof import('./group.js')> =>
  loaded(() => import('./group.js'));
