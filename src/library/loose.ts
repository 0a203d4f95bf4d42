// The types of what a caller may give, where that is more than the program itself passes around.
import type { Graph } from '../graph/graph.js';
import type { Structure } from '../graph/snapshot.js';
import type { Id } from '../pipeline/pairs.js';

/** One id, or any iterable of them. */
export type Ids = Id | Iterable<Id>;

/** Milliseconds, or as a flag takes it: `'30s'`. */
export type Duration = number | string | { readonly milliseconds: number };

/** Records, `{ milliseconds }`, or as a flag takes it: `'1e6'`, `'5s'`. */
export type CountOrDuration = number | string | { readonly milliseconds: number };

/** `Options`, with some taking other types. */
export type With<Options, Others> = Omit<Options, keyof Others> & Others;

/** Long results come a page of rows at a time. */
export type Pages<Row> = AsyncGenerator<Row[], void>;

type Chosen<Options> = [keyof Options & ('vertex' | 'vertices')] extends [never]
  ? unknown
  : { vertex?: Ids; vertices?: Ids };

/** An analysis's options as the library takes them. */
export type Loose<Options> = With<Options, Chosen<Options> & { timeout?: Duration }>;

/** A function of a graph or a snapshot, whose options may be left out unless one is required. */
export type Analysis<Options, Result> = object extends Options
  ? (graph: Graph | Structure, options?: Loose<Options>) => Result
  : (graph: Graph | Structure, options: Loose<Options>) => Result;

export type AnyAnalysis = (graph: never, options: never) => unknown;

/** `Usual`, or with that flag `Other`. */
export type Switched<Usual, Flag extends string, Other extends AnyAnalysis> = ((
  graph: Parameters<Other>[0],
  options: Parameters<Other>[1] & Record<Flag, true>,
) => ReturnType<Other>) &
  Usual;
