// The flags of events.
import type { Command } from 'commander';
import { type Column, checkColumns } from '../events/columns.js';
import { type Condition, parseCondition } from '../events/conditions.js';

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
