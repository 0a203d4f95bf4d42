// Which members of an archive to read, by their names.
import { Refusal, quoted } from '../faults.js';
import { sortKeyOf } from '../natural-order.js';
import { listed } from './grid.js';

/** A name with `*` for each number. The parts of one table have the same shape. */
export const shapeOf = (name: string): string => name.replace(/\d+/g, '*');

/** What the systems that make archives add, and the markers of jobs. `_x=1` is a partition. */
export const isHidden = (name: string): boolean =>
  /(^|\/)(\.[^/.]|_[^=/]*(\/|$))|\.crc$|(^|\/)(Thumbs\.db|desktop\.ini)$/.test(name);

export function inNaturalOrder(names: readonly string[]): string[] {
  return names
    .map((name) => ({ name, key: sortKeyOf(name) }))
    .sort((a, b) => (a.key < b.key ? -1 : 1))
    .map(({ name }) => name);
}

export interface Wished {
  readonly names: string[];
  /** They are only where to look, so companions among them are still passed over. */
  readonly isOpen?: boolean;
  /** What is left of the wish, for the archive that the one member is. */
  readonly rest?: string;
}

/** `--member` takes a path, the end of one, a shape, a folder, or a path into an inner archive. */
export function wishedMembers(all: readonly string[], given: string): Wished {
  const wish = given.replace(/^(\.?\/)+|\/$/g, '');
  if (all.includes(wish)) return { names: [wish] };
  const outer = all.find((name) => wish.startsWith(`${name}/`));
  if (outer) return { names: [outer], rest: wish.slice(outer.length + 1) };
  const visible = all.filter((name) => !isHidden(name));
  const having = (test: (path: string) => boolean): string[] =>
    visible.filter((name) => test(`/${name}`));
  const shape = new RegExp(`/${wish.replace(/[^\w*]/g, '\\$&').replace(/\*+/g, '\\d+')}$`);
  const parts = wish.includes('*') ? having((path) => shape.test(path)) : [];
  if (parts.length > 0) return { names: parts, isOpen: true };
  const namesakes = having((path) => path.endsWith(`/${wish}`));
  const names = namesakes.length > 0 ? namesakes : having((path) => path.includes(`/${wish}/`));
  if (names.length > 0) return { names, isOpen: namesakes.length !== 1 };
  throw new Refusal(
    `there is no member ${quoted(given)} for --member; there are ${listed(visible)}`,
  );
}

/** Refuses, unless there is one member or they are the parts of one table. */
export function requireOneTable(names: readonly string[]): void {
  const shapes = [...new Set(names.map(shapeOf))];
  if (shapes.length === 1) return;
  const parts = shapes.length < names.length ? ' (* stands for a number, to read parts)' : '';
  throw new Refusal(
    `the archive has ${names.length} members that could hold edges: ${listed(names)}; ` +
      `choose with --member${parts}`,
  );
}
