// A Kafka topic as a source. Its position holds every partition's offset, and nothing else says where
// to go on.
import type { ReadContext } from '../../context.js';
import { Stopped } from '../../faults.js';
import { IDLE, type Pieces } from '../../pieces.js';
import type { SourcePosition } from '../../position.js';
import { parseAddress } from './address.js';
import { Cluster } from './cluster.js';
import { Patience } from './patience.js';
import { securityOf } from './security.js';
import { Subscription } from './subscription.js';
import { TopicReader } from './topic-reader.js';

export async function* readTopic(name: string, from: SourcePosition, context: ReadContext): Pieces {
  const { signal, settings } = context;
  const security = securityOf(settings.kafka ?? {});
  if (security.sasl?.mechanism === 'PLAIN' && !security.tls) {
    context.notice(
      `${name}: warning: without --kafka-tls, SASL PLAIN sends the password in the clear`,
    );
  }
  const cluster = new Cluster(parseAddress(name), security);
  const subscription = new Subscription(cluster, from.topic, name, context);
  const reader = new TopicReader(subscription, from, name, context);
  const patience = new Patience(name, context);
  const stop = (): void => cluster.close();
  signal?.addEventListener('abort', stop);
  try {
    while (!signal?.aborted) {
      try {
        await subscription.fetch();
        patience.noteSuccess();
      } catch (error) {
        await patience.waitOut(error);
        if (patience.hasWorked) yield IDLE;
        continue;
      }
      for (let piece; !signal?.aborted && (piece = await reader.take());) {
        yield piece;
        if (reader.failure) break;
      }
      if (reader.failure) throw reader.failure;
      if (!subscription.partitions.every(({ isCaughtUp }) => isCaughtUp)) continue;
      if (!settings.follow) return;
      yield IDLE;
    }
    throw new Stopped();
  } finally {
    signal?.removeEventListener('abort', stop);
    stop();
  }
}
