// How the values of two columns relate. The ends of an edge look alike, and usually share ids.
import type { Profile } from './profile.js';
import { shareOf, tallyOf } from './rows.js';

/** Sorted sources show only the start of their range, so lying inside the targets' counts this much. */
const SORTED_LIKENESS = 0.6;
const ORDERED_ROWS = 20;

/** How far two ranges of integers coincide, from 0 to 1. */
export function rangeOverlap(a: Profile, b: Profile): number {
  const common = Math.min(a.most, b.most) - Math.max(a.least, b.least) + 1;
  return Math.max(0, common) / (Math.max(a.most, b.most) - Math.min(a.least, b.least) + 1);
}

/** Which sorts of character a text has: `Ab-12` and `X-y9` have one shape. */
export function shapeOf(text: string): string {
  const sorts = text
    .replace(/[\p{Ll}\p{Lo}\p{M}]+/gu, 'a')
    .replace(/\p{Lu}+/gu, 'A')
    .replace(/\d+/g, '9');
  return [...new Set(sorts)].sort().join('');
}

interface Look {
  readonly shapes: Map<string, number>;
  readonly length: number;
  /** The letters that all values start with, as in `user_12` or `Q42`. */
  readonly prefix: string;
}

/** A column's look is taken from this many of its values. */
const LOOK_VALUES = 200;
const looks = new WeakMap<Profile, Look>();

function lookOf(profile: Profile): Look {
  if (looks.has(profile)) return looks.get(profile)!;
  const values = [...profile.counts.keys()].slice(0, LOOK_VALUES);
  const prefixes = new Set(values.map((value) => /^\D*(?=\d)/.exec(value)?.[0] ?? ''));
  const look = {
    shapes: new Map([...tallyOf(values.map(shapeOf))].map(([key, n]) => [key, n / values.length])),
    length: values.reduce((sum, { length }) => sum + length, 0) / values.length,
    prefix: prefixes.size === 1 ? [...prefixes][0] : '',
  };
  return looks.set(profile, look).get(profile)!;
}

/** Of a source and a target, from 0 to 1. */
export function likeness(a: Profile, b: Profile): number {
  if (a.kind !== b.kind || a.kind === 'nothing') return 0;
  if (a.kind === 'integers') {
    const isSorted = a.isRising && !a.isUnique;
    const startsInside = a.most <= b.most && a.least >= b.least - 0.1 * (b.most - b.least);
    return Math.max(rangeOverlap(a, b), isSorted && startsInside ? SORTED_LIKENESS : 0);
  }
  const [one, other] = [lookOf(a), lookOf(b)];
  let shapes = 0;
  for (const [shape, share] of one.shapes) shapes += Math.min(share, other.shapes.get(shape) ?? 0);
  const lengths = Math.min(one.length, other.length) / Math.max(one.length, other.length);
  return shapes * lengths * (one.prefix && other.prefix && one.prefix !== other.prefix ? 0.4 : 1);
}

export interface Sharing {
  /** Values that are in both columns. */
  readonly common: number;
  /** How many there would be by chance. Any two columns of small integers share most of theirs. */
  readonly byChance: number;
  /** More are shared than chance explains. */
  readonly isTelling: boolean;
}

export function sharingOf(a: Profile, b: Profile): Sharing {
  const [few, many] = a.counts.size <= b.counts.size ? [a, b] : [b, a];
  let [common, byChance] = [0, 0];
  for (const value of few.counts.keys()) {
    if (many.counts.has(value)) common++;
    // A number's neighbour is as likely to be there as the number, unless both are of one id.
    if (few.kind === 'integers' && many.counts.has(String(Number(value) + 1))) byChance++;
  }
  const needed = a.kind === 'integers' ? 2 * byChance + 4 : Math.min(2, few.counts.size);
  return { common, byChance, isTelling: a.kind === b.kind && common > 0 && common >= needed };
}

/** The share of rows with one value in both columns. */
export const loopShare = (a: Profile, b: Profile): number =>
  shareOf(a.values, (value, row) => value !== '' && value === b.values[row]);

/** Each edge has its lower end first, or each its higher, which chance would not keep up. */
export function areOrdered(a: Profile, b: Profile): boolean {
  if (
    a.kind !== 'integers' ||
    b.kind !== 'integers' ||
    a.filled < ORDERED_ROWS ||
    rangeOverlap(a, b) < 0.5
  )
    return false;
  const signs = new Set(a.values.map((value, row) => Math.sign(+value - +b.values[row])));
  return signs.size === 1 && !signs.has(0);
}

/** The share of rows whose two values came together before. */
export const repeatShare = (a: Profile, b: Profile): number =>
  1 - new Set(a.values.map((value, row) => `${value}\n${b.values[row]}`)).size / a.values.length;

/** Whether each value of `key` that comes again comes with the same value of `other`. */
export function determines(key: Profile, other: Profile): boolean {
  const seen = new Map<string, string>();
  let [agree, differ] = [0, 0];
  for (const [row, value] of key.values.entries()) {
    const partner = other.values[row];
    if (value === '' || partner === '') continue;
    if (!seen.has(value)) seen.set(value, partner);
    else if (seen.get(value) === partner) agree++;
    else differ++;
  }
  return agree >= 3 && differ <= 0.02 * agree;
}
