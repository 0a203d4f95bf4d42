import { type Command, InvalidArgumentError, Option } from 'commander';
import {
  DEFAULT_TOP,
  LINK_SCORES,
  type LinkScore,
  type LogBase,
} from '../analysis/links/scores.js';
import type { GraphOptions } from './options.js';
import { parseCount, parsePositiveCount } from '../values.js';

export interface RankingFlags {
  score?: LinkScore;
  top?: number;
  vertex?: string[];
  perVertex?: boolean;
  minCommon?: number;
  logBase?: LogBase;
}

function parseLogBase(text: string): LogBase {
  const base = (['e', 2, 10] as const).find((choice) => String(choice) === text);
  if (base === undefined) throw new InvalidArgumentError('Allowed choices are e, 2, 10.');
  return base;
}

/** What to rank and how, wherever the ranking runs. */
export function addRankingOptions(command: Command): Command {
  return command
    .addOption(new Option('--score <score>', 'how to score a pair').choices(LINK_SCORES))
    .option('--top <k>', `how many pairs (default: ${DEFAULT_TOP})`, parsePositiveCount)
    .option('--vertex <id...>', 'the top pairs of each of these vertices')
    .option('--per-vertex', 'the top pairs of every vertex')
    .option('--min-common <n>', 'only pairs with this many common neighbours', parseCount)
    .option('--log-base <base>', "Adamic-Adar's logarithm: e, 2 or 10 (default: e)", parseLogBase);
}

export function requireScore(command: Command, { score }: RankingFlags): LinkScore {
  return score ?? command.error(`error: --score is required: one of ${LINK_SCORES.join(', ')}`);
}

export interface LinksFlags extends RankingFlags, GraphOptions {
  pairs?: string;
  evaluate?: boolean;
  holdout?: number;
  seed?: number;
  split?: 'random' | 'order';
}
