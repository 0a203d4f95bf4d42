// Turns what a subscription has at hand into pieces, each with the partitions' offsets after it.
import { InputError } from '../../../errors.js';
import { ChunkBuilder } from '../../chunk-builder.js';
import type { ReadContext } from '../../context.js';
import type { LayoutFinder } from '../../detect/layout-finder.js';
import { withAdvice } from '../../formats/values.js';
import type { Piece } from '../../pieces.js';
import type { PartitionPosition, SourcePosition } from '../../position.js';
import { requireAgreement } from '../../wishes.js';
import { detectMessages, hasOwnTimes, sampledText, withoutTimes } from './detect-messages.js';
import { merge } from './merge.js';
import { type Entries, MessageDecoder } from './message-decoder.js';
import type { Partition } from './partition.js';
import type { Messages } from './record-batches.js';
import type { Subscription } from './subscription.js';

export class TopicReader {
  failure: InputError | undefined;
  private decoder: MessageDecoder | undefined;
  private out = new ChunkBuilder();
  /** While the layout stands on few messages: it checks those after the ones that it has seen. */
  private check:
    { readonly finder: LayoutFinder; readonly seen: Map<Partition, number> } | undefined;
  private bytesRead = 0;

  constructor(
    private readonly subscription: Subscription,
    private position: SourcePosition,
    private readonly name: string,
    private readonly context: ReadContext,
  ) {}

  /** Nothing if nothing has changed. */
  async take(): Promise<Piece | undefined> {
    const { subscription, name } = this;
    const start = this.position;
    if (!this.decoder) await this.findLayout();
    const { out, decoder } = this;
    const positionsAfter = merge(subscription.partitions, {
      out,
      load: (partition) =>
        decoder !== undefined && partition.load((it) => this.decode(partition, it)),
      skips: ({ index, offset }, line, bad) => {
        const place = `${name}, partition ${index}, offset ${offset}`;
        if (this.context.settings.skipsBadLines) this.context.warnOfSkip(place, line, bad);
        else this.failure = new InputError(place, line, withAdvice(bad, 'lines'));
        return !this.failure;
      },
    });

    const records = { ...out.take(), inputName: name };
    const { layout } = this.position;
    const id = subscription.id!;
    const positionAt = (partitions: PartitionPosition[], count: number): SourcePosition => ({
      path: start.path,
      at: name,
      offset: partitions.reduce((sum, { offset }) => sum + offset, 0),
      records: (start.records ?? 0) + count,
      layout,
      topic: { id, partitions },
    });
    const end = positionAt(
      subscription.partitions.map(({ position }) => position),
      records.count,
    );
    if (JSON.stringify(end) === JSON.stringify(start)) return undefined;
    this.position = end;
    const cutAt = (count: number): SourcePosition => {
      const skipped = records.skippedAt?.filter((at) => at < count).length ?? 0;
      return positionAt(positionsAfter(count + skipped), count);
    };
    return { records, start, end, cutAt, bytesRead: this.bytesRead };
  }

  private async findLayout(): Promise<void> {
    const { name, context } = this;
    const { partitions } = this.subscription;
    const { wishes } = context.settings;
    let { layout } = this.position;
    if (layout) {
      requireAgreement(layout, hasOwnTimes(layout) ? wishes : withoutTimes(wishes));
      context.announce(name, { layout });
    } else {
      if (partitions.some(({ isAwaited }) => isAwaited)) return;
      const firsts = partitions.map((partition) => partition.peek());
      const found = detectMessages(firsts, context);
      if (!found) return partitions.forEach((partition) => partition.passOver());
      const seen = new Map(partitions.map((it, i) => [it, firsts[i].offsets.at(-1) ?? -1]));
      this.check = { finder: found.finder, seen };
      ({ layout } = found.finding);
      context.announce(name, found.finding);
    }
    if (wishes.needsTimes && !hasOwnTimes(layout)) {
      context.notice(
        `${name}: a record's time is its message's timestamp; for one of its own, give --time-column`,
      );
    }
    this.position = { ...this.position, layout };
    this.decoder = await MessageDecoder.for(layout, name, context);
    this.out = new ChunkBuilder(wishes.needsTimes, ChunkBuilder.for(layout).hasRemovals);
  }

  private decode(partition: Partition, messages: Messages): Entries {
    const { check } = this;
    this.bytesRead += messages.text.length;
    if (check?.finder.isDone === false && messages.offsets[0] > (check.seen.get(partition) ?? -1)) {
      const text = sampledText(messages, this.context.settings.wishes);
      check.finder.confirmWith(text, 'paused', this.name, this.context);
    }
    return this.decoder!.decode(messages);
  }
}
