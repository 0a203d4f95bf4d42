// How a topic's messages are read: as a file would be that held its first ones.
import type { ReadContext } from '../../context.js';
import { LayoutFinder } from '../../detect/layout-finder.js';
import { TimeNotFound } from '../../detect/roles.js';
import { SAMPLE_ROWS, isRow } from '../../detect/sample.js';
import { Refusal } from '../../faults.js';
import type { Finding } from '../../finding.js';
import { Encoding } from '../../formats/encoding.js';
import { type Layout, describeLayout } from '../../layout.js';
import type { Wishes } from '../../wishes.js';
import { binaryKindOf } from './message-decoder.js';
import { type Messages, valueOf } from './record-batches.js';
import { headerIn } from './strays.js';

export interface Detection {
  readonly finding: Finding;
  /** For checking it against later messages, if there were few. */
  readonly finder: LayoutFinder;
}

/** A header of unusual names must be the oldest message. So many that tie are tried as the first. */
const MAX_TRIED_FIRST = 16;

export const hasOwnTimes = ({ columns, names }: Layout): boolean =>
  (columns ?? names)?.time !== undefined;

/** With no column of times, the messages' timestamps serve. */
export const withoutTimes = (wishes: Wishes): Wishes => ({
  ...wishes,
  needsTimes: wishes.needsTimes && wishes.columns.time !== undefined,
});

const linesOf = (text: Buffer): string[] => text.toString('latin1').split(/\r\n?|\n/);

const sampledValues = (messages: Messages): Buffer[] =>
  messages.offsets.slice(0, SAMPLE_ROWS).map((_, i) => valueOf(messages, i));

/** The first values, without those that are no text. */
export const sampledText = (messages: Messages, { delimiter }: Wishes): Buffer =>
  Buffer.concat(sampledValues(messages).filter((value) => !binaryKindOf(value, delimiter)));

function refuseIfMostlyBinary(values: readonly Buffer[], { delimiter }: Wishes): void {
  const kinds = values.flatMap((value) => binaryKindOf(value, delimiter) ?? []);
  if (2 * kinds.length <= values.length) return;
  throw new Refusal(
    `its messages are ${kinds[0]}. Only text is read: copy them to a topic as JSON, CSV or "u v" lines`,
  );
}

function detect(sample: Buffer, wishes: Wishes): Detection {
  const finder = new LayoutFinder('', new Encoding(wishes.encoding), wishes, { isLive: true });
  try {
    const finding = finder.settleOn(sample);
    requireRecords(finding.layout, sample);
    return { finding, finder };
  } catch (error) {
    if (error instanceof TimeNotFound && !withoutTimes(wishes).needsTimes) {
      return detect(sample, withoutTimes(wishes));
    }
    throw error;
  }
}

/** Partitions have no first lines, so only a header that is known by its words can be passed over. */
function requireRecords(layout: Layout, sample: Buffer): void {
  const { format, headerWidth, names, preamble = 0 } = layout;
  const leadingRows = linesOf(sample).slice(0, preamble).filter(isRow).length;
  const hasPlainHeader = !headerWidth || !/^-?\d+$/.test(names?.source ?? '0');
  if (
    (format === 'edges' || format === 'jsonl') &&
    hasPlainHeader &&
    leadingRows <= (headerWidth ? 1 : 0)
  )
    return;
  throw new Refusal(
    `its first messages would be read as ${describeLayout(layout)}, but each line of a topic must be ` +
      'a record by itself. If they are, give --input-format edges --no-header',
  );
}

/** Takes each partition's first messages. Nothing if they have only comments and blank lines. */
export function detectMessages(
  firsts: readonly Messages[],
  context: ReadContext,
): Detection | undefined {
  const { wishes } = context.settings;
  if (wishes.encoding?.startsWith('utf-16')) throw new Refusal('messages in UTF-16 are not read');
  const partitions = firsts
    .filter(({ offsets }) => offsets.length > 0)
    .sort((one, other) => one.timestamps[0] - other.timestamps[0]);
  const values = partitions.flatMap(sampledValues);
  refuseIfMostlyBinary(values, wishes);
  const texts = partitions.map((messages) => sampledText(messages, wishes));
  if (!texts.some((text) => linesOf(text).some(isRow))) return undefined;

  const ties = partitions.filter(({ timestamps }) => timestamps[0] === partitions[0].timestamps[0]);
  const orders = ties.slice(0, MAX_TRIED_FIRST).map((_, i) => [texts[i], ...texts.toSpliced(i, 1)]);
  const headed =
    wishes.header !== false && values.find((value) => headerIn(value, wishes.delimiter));
  if (headed) orders.unshift([headed, ...texts]);
  let chosen: Detection | Refusal | undefined;
  for (const order of orders) {
    try {
      const found = detect(Buffer.concat(order), wishes);
      if (!chosen || chosen instanceof Refusal || found.finding.layout.headerWidth) chosen = found;
      if (found.finding.layout.headerWidth) break;
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      // Its line is one of the sample, which means nothing to the user.
      chosen ??= new Refusal(error.message);
    }
  }
  if (chosen instanceof Refusal) throw chosen;
  return chosen;
}
