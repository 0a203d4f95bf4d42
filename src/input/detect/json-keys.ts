// Whether text is JSON Lines, and which keys hold the ids.
import { Refusal } from '../faults.js';
import type { Clues } from './clues.js';
import type { Finding } from '../finding.js';
import { findPair, isAttribute } from './column-names.js';
import { Grid, listed } from './grid.js';
import { idStylesOf } from './id-styles.js';
import { weigh } from './pair-evidence.js';
import { areEndsNamed, assignRoles, columnsLike } from './roles.js';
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

/** The rows as a table under these keys, or under their positions. */
function findingOf(keys: string[] | undefined, clues: Clues): { finding: Finding; grid: Grid } {
  const { wishes, encoding, like, lines, longLines } = clues;
  const raws = areEndsNamed(keys, wishes) ? lines : longLines;
  const rows = raws
    .flatMap((raw) => containerIn(encoding.display(raw)))
    .filter((row) => Array.isArray(row) === !keys)
    .map((row) =>
      keys ? keys.map((key) => (row as Record<string, unknown>)[key]) : (row as unknown[]),
    )
    .map((values) => ({
      cells: values.map((value) =>
        typeof value === 'string' || typeof value === 'number'
          ? String(value)
          : value
            ? JSON.stringify(value)
            : '',
      ),
      inQuotes: values.map((value) => typeof value !== 'number'),
    }));
  const grid = new Grid(
    keys,
    rows.map(({ cells }) => cells),
    clues.isAll && raws.length === longLines.length,
  );
  const { roles, ...notes } = assignRoles(grid, wishes, like);
  const { idStyles, exactIds } = idStylesOf(
    rows,
    [roles.columns.source, roles.columns.target],
    wishes,
  );
  // Only a number can be spelt another way: a string is always an id as it stands.
  const [source, target] = (idStyles ?? []).map((style) =>
    style === 'integers' ? style : 'words',
  );
  const styles =
    source === 'integers' || target === 'integers' ? { idStyles: [source, target] as const } : {};
  return {
    finding: {
      layout: { format: 'jsonl', ...roles, ...styles, ...(exactIds && { exactIds }) },
      ...notes,
    },
    grid,
  };
}

function detectObjects(rows: object[], clues: Clues): Finding {
  const { wishes, like } = clues;
  const wished = Object.values(wishes.columns).filter((wish) => typeof wish === 'string');
  const keysOfRows = rows.map((row) => Object.keys(row));
  const first = keysOfRows.find((keys) => findPair(keys)) ?? keysOfRows[0];
  // A key may be absent from the first row, or be a path into a nested object.
  const isPresent = (name: string): boolean =>
    keysOfRows.some((keys) => keys.includes(name) || keys.includes(name.split('.')[0]));
  const inherited = Object.values(like?.names ?? {}).filter((name) => name.includes('.'));
  const keys = [...new Set([...first, ...[...wished, ...inherited].filter(isPresent)])];
  const { finding, grid } = findingOf(keys, clues);
  const { names, columns } = finding.layout;
  if (findPair(keys) || (wishes.columns.source && wishes.columns.target) || columnsLike(keys, like))
    return finding;
  // The order of keys means nothing, so of three or more only the values can single two out.
  const choices = keys.filter(
    (key) => !isAttribute(key) && key !== names?.op && key !== names?.time,
  );
  const isBorneOut = (): boolean =>
    !finding.doubts?.length &&
    grid.rows.length >= LINES_TRIED &&
    !weigh(grid, [columns!.source, columns!.target]).objection;
  if (
    choices.some(isAboutFailure)
      ? choices.length > 2 && isBorneOut()
      : choices.length <= 2 || isBorneOut()
  )
    return finding;
  throw new Refusal(
    `there are no keys such as "src" and "dst" among ${listed(keys)}; ` +
      'name them with --source-column and --target-column',
  );
}

/** With no line to learn from, the bad lines speak for themselves. */
function usualKeys({ wishes }: Clues): string[] {
  const wished = Object.values(wishes.columns).filter((wish) => typeof wish === 'string');
  return [...new Set(['src', 'dst', 'time', ...wished])];
}

export function detectJsonLines(clues: Clues): Finding | undefined {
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
  if (rows.length === 0) return findingOf(usualKeys(clues), clues).finding;
  if (Array.isArray(rows[0])) return findingOf(undefined, clues).finding;
  return detectObjects(
    rows.filter((row) => !Array.isArray(row)),
    clues,
  );
}
