// The flags of events, checked before any work is done.
import type { Command } from 'commander';
import { UsageError } from '../errors.js';
import { type Column, checkColumns } from '../events/columns.js';
import { type Condition, parseCondition } from '../events/conditions.js';
import { notice } from '../output/progress.js';
import { dateOf } from '../pipeline/date.js';
import type { CommonOptions } from './options.js';

export interface EventFlags {
  events?: string;
  eventColumns?: Column[];
  when?: Condition[];
  newEvents?: boolean;
}

function addCondition(text: string, earlier: Condition[] = []): Condition[] {
  return [...earlier, parseCondition(text)];
}

function parseColumns(text: string): Column[] {
  return checkColumns(text.split(',').map((name) => name.trim()));
}

export function addEventOptions(command: Command): Command {
  return command
    .optionsGroup('Events (a row for each record, of the graph just before it):')
    .option('--events <file>', 'write them here: .jsonl, .csv, .tsv, .parquet (a folder), or -')
    .option('--event-columns <a,b,...>', 'these columns (default: all but common)', parseColumns)
    .option(
      '--when <condition>',
      "only rows where, say, 'commonNeighbors>=3'; repeat for more",
      addCondition,
    )
    .option('--new-events', 'keep the checkpoint, but go on with other event flags or a new file');
}

export const hasEvents = ({ events, when }: EventFlags): boolean => (events ?? when) !== undefined;

/** As milliseconds this is in 1973, so a smaller number was probably meant as something else. */
const EARLIEST_LIKELY_TIME = 1e11;

function warnOfSlips(flags: EventFlags & CommonOptions): void {
  for (const { column, value, text } of flags.when ?? []) {
    if (column !== 'time' || Math.abs(Number(value)) >= EARLIEST_LIKELY_TIME) continue;
    notice(
      `warning: ${text} compares with ${dateOf(Number(value))}: give epoch milliseconds, or a date`,
      flags,
    );
  }
  if (flags.events === '-' && flags.format && flags.format !== 'jsonl' && !flags.out) {
    notice('--format is that of the reports: --events - gives JSON Lines', flags);
  }
}

export function checkEventFlags(flags: EventFlags & CommonOptions & { serve?: number }): void {
  warnOfSlips(flags);
  if (flags.events !== undefined) return;
  if (flags.when && flags.serve === undefined) {
    throw new UsageError('--when goes with --events or --serve');
  }
  if (flags.eventColumns && !flags.when) throw new UsageError('--event-columns goes with --events');
}
