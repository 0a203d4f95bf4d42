// Columns that were taken for ids by position alone, and plainly hold something else.
import { Refusal } from '../faults.js';
import type { Roles } from '../layout.js';
import type { Row } from './delimiter.js';

const BY_POSITION = 'give --source-column and --target-column';

export function refuseUnlikelyIds(rows: Row[], { source, target }: Roles<number>): void {
  const isAll = (column: number, pattern: RegExp): boolean =>
    rows.length > 0 && rows.every(({ cells }) => pattern.test(cells[column] ?? ''));
  const refuse = (cause: string): never => {
    throw new Refusal(cause, rows[0].line);
  };
  const hasMoreColumns = isAll(Math.max(source, target) + 1, /./);

  for (const column of hasMoreColumns ? [source, target] : []) {
    if (isAll(column - 1, /^\d{4}[-/]\d\d[-/]\d\d$/) && isAll(column, /^\d\d?:\d\d/)) {
      refuse(`column ${column + 1} holds the time of day, not ids; ${BY_POSITION}`);
    }
    if (isAll(column, /^(?:[+-]|add|remove|delete)$/i)) {
      refuse(
        `column ${column + 1} holds operations, not ids; ` +
          `give --op-column ${column + 1}, or else ${BY_POSITION}`,
      );
    }
  }
  if (isAll(source, /^[([][^)\]]*$/) && isAll(target, /^[^([]*[)\]],?$/)) {
    refuse(
      'each pair is in brackets, which would become part of the ids; ' +
        `take them out, or to keep them ${BY_POSITION}`,
    );
  }
}
