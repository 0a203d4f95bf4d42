// Parsers for the values of flags and of HTTP parameters. What they throw becomes a usage error.
import { InvalidArgumentError } from 'commander';
import { countOf, millisecondsOf } from './quantities.js';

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
