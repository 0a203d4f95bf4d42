// The file system as it was last seen, and what has changed since. A few paths are all looked at
// each time. Many are looked at in turns, and the system's events say which cannot wait.
import {
  type BigIntStats,
  type Dirent,
  type FSWatcher,
  readdirSync,
  statSync,
  watch,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { ifPresent } from '../faults.js';
import { sortKeyOf } from '../natural-order.js';
import { type Generation, databaseOf, isDatabaseName, readingsOf } from './names.js';

/** At ten polls a second, this is about a hundredth of a core. */
const LOOKS_A_POLL = 100;

/** A folder's time does not show a second change within one tick, which may last up to 2 s. */
const CLOCK_TICKS_MS = [20, 2000];

export const statOf = (path: string): BigIntStats | undefined =>
  ifPresent(() => statSync(path, { bigint: true, throwIfNoEntry: false }));

export const isSameLook = (one?: BigIntStats, other?: BigIntStats): boolean =>
  one === other ||
  (one?.ino === other?.ino && one?.size === other?.size && one?.ctimeNs === other?.ctimeNs);

export interface Child {
  readonly name: string;
  readonly path: string;
  readonly sortKey: string;
  readonly isFolder: boolean;
  readonly isLink: boolean;
  readonly readings: readonly Generation[];
}

interface Listing {
  readonly stamp: string;
  readonly children: readonly Child[];
}

function stampOf(folder: string): string {
  const stat = statOf(folder);
  const age = Math.abs(Date.now() - Number(stat?.ctimeMs));
  const ticks = CLOCK_TICKS_MS.filter((tick) => age > tick).length;
  return ticks > 0 || !stat ? `${stat?.ino} ${stat?.ctimeNs} ${ticks}` : `${performance.now()}`;
}

/** The first `known` children have no database's name. */
function withoutDatabases(children: Child[], known: number): Child[] {
  const names = children
    .slice(known)
    .map(({ name }) => name)
    .filter(isDatabaseName);
  const databases = new Set([...names, ...names.map(databaseOf)]);
  return databases.size > 0 ? children.filter(({ name }) => !databases.has(name)) : children;
}

export class Lookout {
  private readonly stats = new Map<string, BigIntStats | undefined>();
  private readonly listings = new Map<string, Listing>();
  /** The folders whose new files matter, with what the last walk saw in them. */
  private readonly folders = new Map<string, readonly Child[] | undefined>();
  private readonly watchers = new Map<string, FSWatcher | undefined>();
  private readonly urgent = new Set<string>();
  private turns: string[] = [];
  private asked = new Set<string>();
  private nextTurn = 0;

  constructor(private readonly isWatching: boolean) {}

  /** The folders that the last walk went into. */
  get walked(): string[] {
    return [...this.folders.keys()];
  }

  /** The file as last seen, unless it is wanted `afresh`. It is polled from now on. */
  stat(path: string, afresh = false): BigIntStats | undefined {
    this.asked.add(path);
    if (afresh || !this.stats.has(path)) this.stats.set(path, statOf(path));
    return this.stats.get(path);
  }

  /** What is in the folder now, in natural order, without databases. Throws if it is unreadable. */
  children(folder: string, isPolled: boolean): readonly Child[] {
    this.asked.add(folder);
    if (isPolled) this.folders.set(folder, undefined);
    const children = this.list(folder);
    if (isPolled) this.folders.set(folder, children);
    return children;
  }

  private list(folder: string): readonly Child[] {
    const stamp = stampOf(folder);
    const old = this.listings.get(folder);
    if (old?.stamp === stamp) return old.children;
    this.listings.delete(folder);
    const entries = new Map<string, Dirent>();
    for (const entry of readdirSync(folder, { withFileTypes: true }))
      entries.set(entry.name, entry);
    // Those that stay are in order already, which makes the sorting quick.
    const before = old?.children ?? [];
    const children = before.filter(({ name, isFolder, isLink }) => {
      const entry = entries.get(name);
      return (
        entry?.isDirectory() === isFolder &&
        entry.isSymbolicLink() === isLink &&
        entries.delete(name)
      );
    });
    const kept = children.length;
    for (const [name, entry] of entries) {
      const [path, isFolder, isLink] = [
        join(folder, name),
        entry.isDirectory(),
        entry.isSymbolicLink(),
      ];
      children.push({
        name,
        path,
        isFolder,
        isLink,
        sortKey: sortKeyOf(name),
        readings: readingsOf(name),
      });
    }
    const usable = withoutDatabases(children, kept);
    const isSame =
      old && usable.length === before.length && usable.every((it, i) => it === before[i]);
    const listing = {
      stamp,
      children: isSame ? before : usable.sort((a, b) => (a.sortKey < b.sortKey ? -1 : 1)),
    };
    this.listings.set(folder, listing);
    return listing.children;
  }

  /** Ends a walk: what it did not ask about is no longer looked after. */
  keepOnlyAsked(): void {
    const { asked, watchers } = this;
    for (const known of [this.stats, this.listings, this.folders])
      for (const path of known.keys()) if (!asked.has(path)) known.delete(path);
    this.asked = new Set();
    this.turns = [...this.folders.keys(), ...this.stats.keys()];
    const isMany = this.isWatching && this.turns.length > LOOKS_A_POLL;
    const watched = new Set(isMany ? [...this.folders.keys(), ...this.listings.keys()] : []);
    for (const folder of watchers.keys()) if (!watched.has(folder)) this.unwatch(folder);
    const unwatched = new Set([...watched].filter((folder) => !watchers.has(folder)));
    if (unwatched.size === 0) return;
    for (const folder of unwatched) this.watch(folder);
    // What happened before the watch began has raised no event.
    for (const path of this.turns)
      if (unwatched.has(path) || unwatched.has(dirname(path))) this.urgent.add(path);
  }

  /** The files that have changed, and the folders whose names have. */
  poll(): string[] {
    const { turns, urgent } = this;
    for (let left = Math.min(LOOKS_A_POLL, turns.length); left > 0; left--)
      urgent.add(turns[this.nextTurn++ % turns.length]);
    const changed = [...urgent].filter((path) => this.hasChanged(path));
    urgent.clear();
    return changed;
  }

  /** Has the next walk look at every file anew. */
  distrust(): void {
    this.stats.clear();
  }

  close(): void {
    for (const folder of this.watchers.keys()) this.unwatch(folder);
  }

  private hasChanged(path: string): boolean {
    if (this.folders.has(path)) return this.folders.get(path) !== ifPresent(() => this.list(path));
    if (!this.stats.has(path)) return false;
    const before = this.stats.get(path);
    this.stats.set(path, statOf(path));
    return !isSameLook(before, this.stats.get(path));
  }

  /** Where the system has no watch to give, changes wait for their turn. */
  private watch(folder: string): void {
    const onEvent = (event: string, name: string | null): void => {
      if (name) this.urgent.add(join(folder, name));
      if (event === 'rename') this.urgent.add(folder);
      // The folder itself may have gone, and the watch with it.
      if (event === 'rename' && join(dirname(folder), name ?? '') === folder) this.unwatch(folder);
    };
    const watcher = ifPresent(() => watch(folder, { persistent: false }, onEvent));
    this.watchers.set(
      folder,
      watcher?.on('error', () => this.unwatch(folder)),
    );
  }

  private unwatch(folder: string): void {
    this.watchers.get(folder)?.close();
    this.watchers.delete(folder);
  }
}
