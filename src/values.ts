// Parsers for the values of flags and of HTTP parameters. What they throw becomes a usage error.
import { InvalidArgumentError } from 'commander';

const COUNT = /^(\d+(?:_\d+)*(?:\.\d+)?)(?:e\+?(\d+)|([kKMG]))?$/;
const POWER_OF_SUFFIX: Record<string, number> = { k: 3, K: 3, M: 6, G: 9 };

const DURATION = /^(\d+(?:\.\d+)?)(ms|s|m|min|h|d|w)$/;
const MILLISECONDS: Record<string, number> = {
  ms: 1,
  s: 1e3,
  m: 60e3,
  min: 60e3,
  h: 3600e3,
  d: 86400e3,
  w: 604800e3,
};

function countOf(text: string): number | undefined {
  const match = COUNT.exec(text);
  if (!match) return undefined;
  const power = match[2] ?? POWER_OF_SUFFIX[match[3]] ?? 0;
  const count = Number(`${match[1].replaceAll('_', '')}e${power}`);
  return Number.isSafeInteger(count) ? count : undefined;
}

function millisecondsOf(text: string): number | undefined {
  const match = DURATION.exec(text);
  return (match && Number(match[1]) * MILLISECONDS[match[2]]) || undefined;
}

function refuse(expected: string): never {
  throw new InvalidArgumentError(`Expected ${expected}.`);
}

export function parseCount(text: string): number {
  return countOf(text) ?? refuse('a whole number such as 100, 1e6, 1_000_000 or 1M');
}

export function parsePositiveCount(text: string): number {
  return countOf(text) || refuse('a whole number of 1 or more, such as 100, 1e6 or 1M');
}

/** In milliseconds. */
export function parseDuration(text: string): number {
  return millisecondsOf(text) ?? refuse('a duration such as 500ms, 30s, 5m, 2h or 30d');
}

export function parseCountOrDuration(text: string): number | { milliseconds: number } {
  const milliseconds = millisecondsOf(text);
  if (milliseconds !== undefined) return { milliseconds };
  return countOf(text) || refuse('a count of 1 or more (1000, 1e6, 1M) or a duration (5s, 30d)');
}

export function parsePort(text: string): number {
  return /^\d+$/.test(text) && Number(text) <= 65535
    ? Number(text)
    : refuse('a port from 0 to 65535');
}

export function parseColumn(text: string): string | number {
  if (!/^-?\d+$/.test(text)) return text;
  return Number(text) >= 1 ? Number(text) : refuse('a name, or a position counted from 1');
}
