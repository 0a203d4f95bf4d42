// Whether text is JSON Lines, and which keys hold the ids.
import { Refusal } from '../faults.js';
import type { Layout } from '../layout.js';
import { assignColumns, findPair, isAttribute, listed } from './column-names.js';
import type { Clues } from './edge-list.js';
import { isRow } from './sample.js';

/** A bad line or a line about the feed may come first, so this many are tried. */
const LINES_TRIED = 10;

function containerIn(text: string): object[] {
  try {
    return /^\s*[[{]/.test(text) ? [JSON.parse(text)] : [];
  } catch {
    return [];
  }
}

/** A failed download often leaves `{"error": ..., "message": ...}`. */
const isAboutFailure = (key: string): boolean =>
  /^(errors?|message|status|code|detail)$/i.test(key);

function layoutOfObjects(rows: object[], { wishes }: Clues): Layout {
  const wished = Object.values(wishes.columns).filter((wish) => typeof wish === 'string');
  const keysOfRows = rows.map((row) => Object.keys(row));
  const first = keysOfRows.find((keys) => findPair(keys)) ?? keysOfRows[0];
  // A key may be absent from the first row, or be a path into a nested object.
  const isPresent = (name: string): boolean =>
    keysOfRows.some((keys) => keys.includes(name) || keys.includes(name.split('.')[0]));
  const keys = [...new Set([...first, ...wished.filter(isPresent)])];
  const layout = assignColumns(keys, wishes);
  const { source, target } = wishes.columns;
  // The order of keys means nothing, so without telling names only two may be left to choose from.
  const choices = keys.filter(
    (key) => !isAttribute(key) && key !== layout.names?.op && key !== layout.names?.time,
  );
  if (
    !findPair(keys) &&
    !(source && target) &&
    (choices.length > 2 || choices.some(isAboutFailure))
  ) {
    throw new Refusal(
      `there are no keys such as "src" and "dst" among ${listed(keys)}; ` +
        'name them with --source-column and --target-column',
    );
  }
  return { format: 'jsonl', ...layout };
}

/** With no line to learn from, the bad lines speak for themselves. */
function usualKeys({ wishes }: Clues): string[] {
  const wished = Object.values(wishes.columns).filter((wish) => typeof wish === 'string');
  return [...new Set(['src', 'dst', 'time', ...wished])];
}

export function detectJsonLines(clues: Clues): Layout | undefined {
  const { wishes, encoding } = clues;
  const raws = clues.lines.filter(isRow).slice(0, LINES_TRIED);
  const rows = raws.flatMap((raw) => containerIn(encoding.display(raw)));
  const isDocument =
    /^\s*(?:[[{]\s*$|\[\s*[[{]|\{\s*"[^"]*"\s*:\s*[[{]\s*$)/.test(raws[0] ?? '') &&
    (rows.length < raws.length || raws.length === 1);
  const holdsLists =
    raws.length === 1 &&
    !wishes.columns.source &&
    rows.some((row) => Object.values(row).some(Array.isArray) && !findPair(Object.keys(row)));
  if (isDocument || holdsLists) {
    throw new Refusal(
      "this is one JSON document, not JSON Lines; write one edge a line, as jq -c '.[]' does",
    );
  }
  const startsAsJson = /^\s*\{\s*"/.test(raws[0] ?? '');
  if (!wishes.format && !startsAsJson && (rows.length === 0 || rows.length < raws.length / 2))
    return undefined;
  if (rows.length === 0) return { format: 'jsonl', ...assignColumns(usualKeys(clues), wishes) };
  if (Array.isArray(rows[0])) return { format: 'jsonl', ...assignColumns(undefined, wishes) };
  return layoutOfObjects(
    rows.filter((row) => !Array.isArray(row)),
    clues,
  );
}
