// Deals the input's files out to tasks: large ones are cut, and small ones go together.
import { OVERRUN_BYTES } from '../files/lines.js';
import type { Share } from '../files/share.js';
import { type Span, merged } from '../files/spans.js';
import type { InputFile } from './inspect.js';

interface Cut extends Pick<Share, 'rows' | 'split'> {
  readonly records: number;
  readonly spans: Span[];
}

/** Runs of neighbours with about `records` each. An item goes where its middle falls. */
function runsOf<Item extends { records: number }>(items: Item[], records: number): Item[][] {
  const runs = new Map<number, Item[]>();
  let before = 0;
  for (const item of items) {
    const turn = Math.max(0, Math.ceil((before + item.records / 2) / records) - 1);
    if (!runs.get(turn)?.push(item)) runs.set(turn, [item]);
    before += item.records;
  }
  return [...runs.values()];
}

function cutTable({ always, groups }: NonNullable<InputFile['table']>, records: number): Cut[] {
  const filled = groups.filter(({ rows }) => rows > 0).map((it) => ({ ...it, records: it.rows }));
  let end = 0;
  return runsOf(filled, records).map((run) => {
    const start = end;
    for (const { rows } of run) end += rows;
    const spans = [...always, ...run.flatMap((group) => group.spans)];
    return { records: end - start, rows: [start, end], spans };
  });
}

function cutText({ size, firstCut = size, records }: InputFile, wanted: number): Cut[] {
  const count = Math.max(1, Math.round(records / wanted));
  const offsets = Array.from({ length: count }, (_, i) => Math.floor((i * size) / count));
  const starts = offsets.filter((offset, i) => i === 0 || offset >= firstCut);
  if (starts.length === 1) return [{ records, spans: [[0, size]] }];
  return starts.map((start, i) => {
    const end = starts.at(i + 1);
    return {
      records: (records * ((end ?? size) - start)) / size,
      split: { start, end },
      spans: [[start, (end ?? size) + OVERRUN_BYTES]],
    };
  });
}

/** The shares of about so many tasks, and of one at least. Shares are numbered in reading order. */
export function sharesOf(files: readonly InputFile[], tasks: number): Share[][] {
  const wanted = Math.max(1, files.reduce((sum, { records }) => sum + records, 0) / tasks);
  const cuts = files
    .filter(({ finding }) => finding)
    .flatMap((file) =>
      (file.table ? cutTable(file.table, wanted) : cutText(file, wanted)).map((cut) => ({
        ...cut,
        file,
      })),
    );
  let number = 0;
  const runs = runsOf(cuts, wanted).map((run) =>
    run.map(({ file: { name, size, onDisk, like, finding }, rows, split, spans }): Share => {
      const fetch = onDisk ? undefined : { uri: name, size, spans: merged(spans, size) };
      return { number: number++, name, onDisk, fetch, layout: finding!.layout, like, rows, split };
    }),
  );
  return runs.length > 0 ? runs : [[]];
}
