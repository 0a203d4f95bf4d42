// Finds the candidates of a run's inputs. It opens none of them.
import { type BigIntStats, readlinkSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { Refusal, ifPresent, isSystemFault } from '../faults.js';
import { type SourcePosition, placeOf } from '../position.js';
import { Candidate, type Sighting } from './candidate.js';
import { type Input, covers, nameOf } from './inputs.js';
import { type Child, Lookout, statOf } from './lookout.js';
import {
  areKin,
  type Generation,
  isDatabaseName,
  readingsOf,
  isPassedOver,
  unpacked,
} from './names.js';

/** Among more subfolders than this, an `olddir` is looked for by its name alone. */
const SEARCHED_SUBFOLDERS = 64;

/** So many named files can each be kept open, and looked at whenever one of them changes. */
export const FEW_INPUTS = 64;

const isLogName = (name: string): boolean => name.endsWith('.log') || name === 'current';

const keyOf = ({ dev, ino }: BigIntStats): bigint => (dev << 64n) | ino;

/** The file behind a link, also while a rotation has left the link dangling. */
const targetOf = (path: string): string =>
  ifPresent(() => realpathSync(path)) ??
  resolve(dirname(path), ifPresent(() => readlinkSync(path)) ?? path);

function isLinkToDatabase(link: string): boolean {
  const target = targetOf(link);
  return isDatabaseName(target) || statOf(`${target}-lock`) !== undefined;
}

export class Finder {
  readonly lookout: Lookout;
  /** Folders and files that cannot be looked at, by their names. */
  readonly faults = new Map<string, unknown>();
  private readonly patterns: Input[];
  private candidates = new Map<bigint, Candidate>();
  private sightings = new Map<string, Sighting>();
  /** The names of the files that are asked for, and what those may be generations of. */
  private readonly names = new Set<string>();
  private readings: [string, readonly Generation[]][] = [];
  /** The folders that may hold generations which are not asked for. */
  private readonly logFolders = new Set<string>();
  /** Named logs, and links, by the paths that their generations are named after. */
  private readonly logs = new Map<string, Pick<Sighting, 'log' | 'input'>>();
  /** Subfolders that have had a log of the same name: their generations are that one's. */
  private readonly foreign = new Set<string>();

  constructor(
    readonly inputs: readonly Input[],
    private readonly follow: boolean,
    private readonly signal?: AbortSignal,
  ) {
    this.lookout = new Lookout(follow);
    this.patterns = inputs.filter(({ pattern }) => pattern);
  }

  /** A file with several names comes once. Those that are `kept` come even if they are not seen. */
  find(kept: Iterable<Candidate> = []): Candidate[] {
    this.faults.clear();
    this.sightings = new Map();
    this.logFolders.clear();
    this.logs.clear();
    this.names.clear();
    this.readings = [];
    for (const input of this.inputs) {
      if (input.kind === 'folder') this.walk(input, input.path, input.pattern?.depth, new Set());
      else if (input.kind === 'file') this.sightNamed(input);
    }
    this.relateSightings();
    if (this.follow) for (const folder of this.logFolders) this.sightGenerations(folder);

    const rotated = new Set<string>();
    for (const { stamp, log } of this.sightings.values()) if (stamp) rotated.add(log);
    const found = new Map<bigint, Candidate>();
    for (const at of this.sightings.values()) {
      // Rotation moves files from name to name, so there no earlier look will do.
      const stat = this.lookout.stat(
        at.path,
        rotated.has(at.log) || (at.role === 'named' && this.inputs.length <= FEW_INPUTS),
      );
      if (!stat) this.noting(at, () => statSync(at.path, { throwIfNoEntry: !this.follow }));
      if (stat?.isFile()) this.add(found, at, stat);
      else if (stat && at.role === 'named')
        this.faults.set(at.input.name, new Refusal('this is no longer a regular file'));
    }
    for (const file of kept) {
      const stat = file.held?.stat() ?? this.lookout.stat(file.path, true);
      const at = { ...file.at, role: 'stray', stamp: undefined } as const;
      if (stat?.ino === file.stat.ino) this.add(found, at, stat);
    }
    this.lookout.keepOnlyAsked();
    this.candidates = found;
    return [...found.values()];
  }

  /** Files beside a log that may be the entry's under another name, though they are no generation. */
  straysOf(entry: SourcePosition): Candidate[] {
    const { path: log, file } = entry;
    const input = this.inputs.find((input) => covers(input, log));
    if (!input || (input.kind === 'folder' && !input.pattern && !entry.at)) return [];
    const folders = new Set([log, targetOf(log), placeOf(entry)].map((path) => dirname(path)));
    return [...folders]
      .flatMap((folder) => this.childrenOf(folder))
      .filter(({ path }) => !this.sightings.has(path))
      .flatMap(({ path, isLink }) => {
        const stat = isLink ? undefined : statOf(path);
        const isLikely =
          String(stat?.ino) === file!.inode || path === entry.at || areKin(path, log);
        if (!stat?.isFile() || !stat.size || !isLikely) return [];
        return this.add(this.candidates, { path, input, role: 'stray', log }, stat) ?? [];
      });
  }

  /** The file at an entry's place, if that is none of this run's. */
  outsider(entry: SourcePosition, input: Input): Candidate | undefined {
    const path = placeOf(entry);
    const stat = statOf(path);
    if (!stat?.isFile() || this.candidates.has(keyOf(stat))) return undefined;
    return new Candidate({ path, input, role: 'named', log: path }, stat, this.signal);
  }

  private add(
    found: Map<bigint, Candidate>,
    at: Sighting,
    stat: BigIntStats,
  ): Candidate | undefined {
    const key = keyOf(stat);
    const first = found.get(key);
    // A link to the present generation is the log.
    if (first && (first.at.log !== at.path || first.path === at.path)) return undefined;
    const file = this.candidates.get(key) ?? new Candidate(at, stat, this.signal);
    file.isUnchecked ||= file.path !== at.path || file.at.role !== at.role;
    file.at = at;
    file.update(stat);
    found.set(key, file);
    return file;
  }

  private noting<T>(at: Pick<Sighting, 'path' | 'input'>, look: () => T): T | undefined {
    try {
      return look();
    } catch (error) {
      if (!isSystemFault(error)) throw error;
      if (!this.follow || error.code !== 'ENOENT') this.faults.set(nameOf(at), error);
      return undefined;
    }
  }

  private childrenOf(folder: string): readonly Child[] {
    return ifPresent(() => this.lookout.children(folder, false)) ?? [];
  }

  private sight(
    path: string,
    input: Input,
    role: Sighting['role'],
    readings: readonly Generation[],
  ): void {
    if (role !== 'named' && this.sightings.has(path)) return;
    this.sightings.set(path, { path, input, role, log: path });
    if (readings.length > 0) this.readings.push([path, readings]);
  }

  private sightNamed(input: Input): void {
    this.sight(input.path, input, 'named', readingsOf(basename(input.path)));
    this.names.add(basename(input.path));
    this.expectGenerations(input.path, input);
  }

  private expectGenerations(log: string, input: Input): void {
    for (const place of this.follow ? [log, targetOf(log)] : []) {
      this.logs.set(place, { log, input });
      this.logFolders.add(dirname(place));
    }
  }

  /** With a `depth`, only what matches the input's pattern within so many steps counts. */
  private walk(input: Input, folder: string, depth: number | undefined, above: Set<bigint>): void {
    const stat = statOf(folder);
    if (stat && above.has(keyOf(stat))) return;
    if (stat) above.add(keyOf(stat));
    if (depth !== undefined) this.logFolders.add(folder);
    const children = this.noting({ path: folder, input }, () =>
      this.lookout.children(folder, true),
    );
    for (const { name, path, isFolder, isLink, readings } of children ?? []) {
      if (isPassedOver(name)) continue;
      const counts = depth === undefined || covers(input, path);
      if (isFolder || (isLink && statOf(path)?.isDirectory())) {
        if (counts || depth > 1) this.walk(input, path, counts ? undefined : depth - 1, above);
      } else if (counts && !(isLink && isLinkToDatabase(path))) {
        this.sight(path, input, 'part', readings);
        this.names.add(name);
        if (isLink && input.pattern) this.expectGenerations(path, input);
      }
    }
  }

  /** Finds which of the files that are asked for are generations of others. */
  private relateSightings(): void {
    for (const [path, readings] of this.readings) {
      for (const { log: name, stamp } of readings) {
        if (!this.names.has(name) && !isLogName(name)) continue;
        const at = this.sightings.get(path)!;
        const places = [dirname(path), dirname(dirname(path))].map((folder) => join(folder, name));
        // Between a rotation and the next write there may be no log.
        const absent = at.role === 'part' && isLogName(name) ? places[0] : undefined;
        const log = places.find((place) => this.sightings.has(place)) ?? absent;
        if (!log || !(isLogName(name) || this.isLaterThan(log, path))) continue;
        this.sightings.set(path, { ...at, log, stamp });
        break;
      }
    }
  }

  /** `edges.csv.1` may as well be the next download after `edges.csv`. */
  private isLaterThan(log: string, path: string): boolean {
    const [one, other] = [log, path].map((it) => this.lookout.stat(it, true));
    if (!one || !other || unpacked(path) !== path) return true;
    return one.mtimeNs >= other.mtimeNs || one.birthtimeNs > other.birthtimeNs;
  }

  /** Looks beside the logs of a folder, and in its subfolders, where `olddir` puts them. */
  private sightGenerations(folder: string): void {
    const logNamed = (name: string): Pick<Sighting, 'log' | 'input'> | undefined => {
      const log = join(folder, name);
      const input = this.patterns.find((input) => covers(input, log));
      return this.logs.get(log) ?? (input && { log, input });
    };
    const inner = this.childrenOf(folder).filter(({ isFolder }) => isFolder);
    const searched = inner.filter(
      ({ name }) => inner.length <= SEARCHED_SUBFOLDERS || /old|archiv|rotat/i.test(name),
    );
    for (const place of [folder, ...searched.map(({ path }) => path)]) {
      const children = this.childrenOf(place);
      for (const { path, isFolder, readings } of children) {
        if (isFolder || this.sightings.has(path)) continue;
        const generation = readings.find(({ log }) => logNamed(log));
        if (!generation) continue;
        const namesake = join(place, generation.log);
        if (place !== folder && statOf(namesake)) this.foreign.add(namesake);
        if (place !== folder && this.foreign.has(namesake)) continue;
        const { stamp, log } = generation;
        this.sightings.set(path, { path, role: 'generation', stamp, ...logNamed(log)! });
      }
    }
  }
}
