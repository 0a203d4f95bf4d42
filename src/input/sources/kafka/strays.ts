// A topic has no top, and often several writers. So a header can come anywhere, and so can a message of
// another kind. Either would pass for an edge between two names.
import { type NamedPair, SURE_PAIRS, findPair } from '../../detect/column-names.js';
import { BadLine, quoted } from '../../faults.js';
import { BLANKS, splitCells } from '../../formats/cells.js';
import type { Layout } from '../../layout.js';

const [SOURCE_WORD, TARGET_WORD] = [0, 1].map(
  (end) => new RegExp([...new Set(SURE_PAIRS.map((pair) => pair[end]))].join('|'), 'i'),
);
const MAX_HEADER_BYTES = 4096;

const firstLineOf = (value: Buffer): string =>
  /^[^\r\n]*/.exec(value.toString('latin1', 0, MAX_HEADER_BYTES))![0];

/** The ends that the value's first line names, if it can only be a header. */
export function headerIn(value: Buffer, delimiter?: string): NamedPair | undefined {
  const line = firstLineOf(value);
  if (!SOURCE_WORD.test(line) || !TARGET_WORD.test(line) || /^\s*[{[#%]/.test(line))
    return undefined;
  const cells = splitCells(line, delimiter ?? /[,;|\t]/.exec(line)?.[0] ?? BLANKS);
  const pair = Array.isArray(cells) ? findPair(cells) : undefined;
  return pair?.strength === 'sure' ? pair : undefined;
}

/** False only if no message of this text is a stray. */
export function mayHoldStrays(text: Buffer, { format }: Layout): boolean {
  if (format !== 'edges') return false;
  const raw = text.toString('latin1');
  return raw.includes('{"') || SOURCE_WORD.test(raw);
}

/** `header` if the value's first line is to be passed over, or else why the value is bad, if it is. */
export function strayIn(
  value: Buffer,
  layout: Layout,
  mayBeHeader: boolean,
): 'header' | BadLine | undefined {
  const { columns, names, delimiter } = layout;
  const line = firstLineOf(value);
  if (/^\{".*\}$/.test(line)) return new BadLine('the message is JSON, but the first ones are not');
  const pair = mayBeHeader ? headerIn(value, delimiter) : undefined;
  if (!pair) return undefined;
  if (pair.source === columns?.source && pair.target === columns.target) return 'header';
  // Other columns than the usual ones may have been chosen by name.
  const cells = splitCells(line, delimiter ?? BLANKS) as string[];
  if (names && cells[columns!.source] === names.source && cells[columns!.target] === names.target) {
    return 'header';
  }
  return new BadLine(
    `the header ${quoted(line)} has its ends in other columns than the first messages`,
  );
}
