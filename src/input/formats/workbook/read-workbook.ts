// Chooses a workbook's sheet and reads it as a table, with a table's detection, flags and doubts.
import type { ArchiveFile } from '../../bytes/archive-file.js';
import { headOf } from '../../bytes/byte-stream.js';
import type { ReadContext } from '../../context.js';
import { listed } from '../../detect/grid.js';
import { COMPANION_HEAD_BYTES, companionKindOf } from '../../detect/companions.js';
import { Refusal, quoted } from '../../faults.js';
import type { Layout } from '../../layout.js';
import type { Pieces } from '../../pieces.js';
import type { SourcePosition } from '../../position.js';
import { resumeWhole } from '../resume-whole.js';
import {
  type Whole,
  inPart,
  mapPositions,
  readAsText,
  storedLayout,
  withWishes,
} from '../whole.js';
import { SheetText } from './sheet.js';
import { type Sheet, Workbook } from './workbook.js';

/** What Gephi, NodeXL and Kumu call the sheet beside the edges. */
const NODE_SHEET = /^(nodes?|vertex|vertices|elements)([ _-]?(list|table|attributes|data))?$/i;

const EDGE_SHEET = /^(edges?|links|connections)([ _-]?list)?$/i;

const namesOf = (sheets: readonly Sheet[]): string => listed(sheets.map(({ name }) => name));

function wishedSheet({ sheets }: Workbook, wish: string): Sheet {
  const sheet =
    sheets.find(({ name }) => name === wish) ??
    sheets.find(({ name }) => name.toLowerCase() === wish.toLowerCase());
  if (sheet) return sheet;
  throw new Refusal(`there is no sheet ${quoted(wish)} for --sheet; there are ${namesOf(sheets)}`);
}

/** Why a sheet is passed over, or nothing if it may hold edges. */
async function objectionTo(workbook: Workbook, sheet: Sheet): Promise<string | undefined> {
  if (sheet.isHidden) return 'hidden';
  const text = new SheetText(workbook, sheet);
  const head = await headOf(text.bytes(), COMPANION_HEAD_BYTES);
  if (text.width < 2) return text.width === 0 ? 'empty' : 'one column';
  if (workbook.sheets.length === 1) return undefined;
  const kind = companionKindOf(`${sheet.name}.csv`, head);
  return kind ?? (NODE_SHEET.test(sheet.name) ? 'a table of nodes' : undefined);
}

async function onlySheet(workbook: Workbook, notice: (text: string) => void): Promise<Sheet> {
  const left: Sheet[] = [];
  const passed: string[] = [];
  // NodeXL adds a dozen sheets of figures to the one that it calls Edges.
  const isNamed = ({ name }: Sheet): boolean => EDGE_SHEET.test(name);
  const hasNamed = workbook.sheets.some(isNamed);
  for (const sheet of workbook.sheets) {
    const isOther = hasNamed && !isNamed(sheet);
    const objection =
      (await objectionTo(workbook, sheet)) ?? (isOther ? 'not named for edges' : undefined);
    if (objection) passed.push(`${quoted(sheet.name)} (${objection})`);
    else left.push(sheet);
  }
  const told = passed.slice(0, 12).join(', ') + (passed.length > 12 ? ', ...' : '');
  if (left.length === 0)
    throw new Refusal(`no sheet holds a table of edges: ${told}; to read one, give --sheet`);
  if (left.length > 1)
    throw new Refusal(
      `${left.length} sheets could hold edges: ${namesOf(left)}; choose with --sheet`,
    );
  if (told) notice(`passed over ${passed.length > 1 ? 'sheets' : 'sheet'} ${told}`);
  return left[0];
}

/** The sheet is always ahead of the table's reader, so this comes before any such id is counted. */
function refuseRoundedIds(text: SheetText, { columns }: Layout): void {
  for (const role of ['source', 'target'] as const) {
    const row = columns && text.firstRoundedRow(columns[role]);
    if (row === undefined) continue;
    throw new Refusal(
      `the ${role} is a number of over 15 digits, which a workbook rounds, so that ids may have ` +
        'merged; write the ids as text, or as CSV',
      row,
    );
  }
}

function readSheet(
  whole: Whole,
  text: SheetText,
  sheet: string,
  stored: Layout | undefined,
  context: ReadContext,
): Pieces {
  const { format } = context.settings.wishes;
  const table = { ...whole, path: 'sheet.csv', bytes: whole.allowance.spendOn(text.bytes()) };
  const asCsv = withWishes(context, {
    format: format === 'xlsx' ? undefined : format,
    delimiter: ',',
    encoding: undefined,
  });
  return mapPositions(readAsText(table, stored, asCsv), (position, layout) => {
    refuseRoundedIds(text, layout);
    return { ...position, layout: { ...layout, container: 'xlsx', sheet } };
  });
}

export async function* readWorkbook(
  whole: Whole,
  archive: ArchiveFile,
  from: SourcePosition,
  context: ReadContext,
): Pieces {
  const workbook = new Workbook(archive, whole.allowance);
  await workbook.open();
  const stored = storedLayout(from);
  const wish = context.settings.wishes.sheet ?? stored?.sheet;
  const sheet =
    wish === undefined
      ? await onlySheet(workbook, (text) => context.noticeOnce('sheets', whole.name, text))
      : wishedSheet(workbook, wish);
  const pieces = resumeWhole(whole, from, context, (inner) =>
    readSheet(whole, new SheetText(workbook, sheet), wish ?? sheet.name, stored, inner),
  );
  yield* inPart(`sheet ${quoted(sheet.name)}`, pieces);
}
