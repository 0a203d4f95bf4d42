// Writers and rotators that take random steps on real files, and know what they have written.
// They are generators: each `yield` is a moment at which the follower may look, stop or be killed.
import * as fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { parquetOf } from '../input/forms.js';

const two = (n) => String(n).padStart(2, '0');
const day = (n) => new Date(Date.UTC(2026, 11, 25 + n)).toISOString().slice(0, 10);

/** A generation's name, by its age (from 1) and by how many came before it. */
const NAMINGS = {
  numbers: (age) => `e.log.${age}`,
  rising: (_, n) => `e.log.${n + 1}`,
  extension: (age) => `e.${age}.log`,
  olddir: (age) => `old/e.log.${age}`,
  dateext: (_, n) => `e.log-${day(n).replaceAll('-', '')}`,
  dayFirst: (_, n) => `e.log-${day(n).split('-').reverse().join('-')}`,
  kubelet: (_, n) => `e.log.20261220-00${two(Math.floor(n / 60))}${two(n % 60)}`,
  lumberjack: (_, n) => `e-${day(n)}T10-00-00.000.log`,
  svlogd: (_, n) => `@400000006b27a${(0x9f8 + n).toString(16)}00000000.s`,
};

class World {
  /** Every record so far, as `u-v`. */
  written: string[] = [];
  /** How many of them a checkpoint holds, so that their files may go. */
  saved = 0;
  story: string[] = [];
  header: string;

  constructor(
    public folder: string,
    readonly below: (limit: number) => number,
  ) {
    this.header = this.pick(['', 'source target\n']);
  }

  pick(choices) {
    return choices[this.below(choices.length)];
  }

  at(name) {
    return join(this.folder, name);
  }

  lines(count = 1 + this.below(this.pick([3, 3, 40, 3000]))) {
    let text = '';
    for (; count > 0; count--) {
      const pair = [1000 + this.written.length, this.below(1000)];
      this.written.push(pair.join('-'));
      text += `${pair.join(' ')}\n`;
    }
    return text;
  }

  /** Adds the bytes in two writes, cut anywhere. */
  *slowly(name, content) {
    const bytes = Buffer.from(content);
    const cut = this.below(bytes.length + 1);
    fs.appendFileSync(this.at(name), bytes.subarray(0, cut));
    yield;
    fs.appendFileSync(this.at(name), bytes.subarray(cut));
  }

  *copy(name, to) {
    this.story.push(`copy ${name} to ${to}`);
    fs.rmSync(this.at(to), { force: true });
    yield* this.slowly(to, fs.readFileSync(this.at(name)));
  }

  /** Packs or unpacks a file, and returns its new name. */
  *repack(name, keepsTime) {
    this.story.push(`repack ${name}`);
    const isPacked = name.endsWith('.gz');
    const to = isPacked ? name.slice(0, -3) : `${name}.gz`;
    const draft = to + this.pick(['', '.tmp']);
    const { mtimeMs } = fs.statSync(this.at(name));
    yield* this.slowly(draft, (isPacked ? gunzipSync : gzipSync)(fs.readFileSync(this.at(name))));
    if (keepsTime) fs.utimesSync(this.at(draft), mtimeMs / 1000, mtimeMs / 1000);
    fs.renameSync(this.at(draft), this.at(to));
    yield;
    fs.rmSync(this.at(name));
    return to;
  }

  /** Saves a file again, longer, in one of the ways that editors keep a backup. */
  *edit(name) {
    const backup = `${name}~`;
    const text = fs.readFileSync(this.at(name), 'utf8');
    if (this.below(2)) {
      this.story.push(`edit ${name}, renaming it`);
      fs.renameSync(this.at(name), this.at(backup));
    } else {
      yield* this.copy(name, backup);
      this.story.push(`edit ${name} in place`);
      fs.truncateSync(this.at(name));
    }
    yield;
    yield* this.slowly(name, text + this.lines());
  }

  /** As to another disk: every inode is new. Only while the follower is stopped. */
  move() {
    this.story.push('move');
    const to = join(
      fs.mkdtempSync(join(dirname(dirname(this.folder)), 'at-')),
      basename(this.folder),
    );
    fs.cpSync(this.folder, to, { recursive: true, preserveTimestamps: true });
    fs.rmSync(this.folder, { recursive: true });
    this.folder = to;
  }
}

export class RotatedLog extends World {
  private readonly naming = this.pick(Object.keys(NAMINGS));
  private readonly log = this.naming === 'svlogd' ? 'current' : 'e.log';
  private readonly truncates = this.below(4) === 0;
  private readonly input = this.pick([
    this.log,
    this.log,
    '.',
    `${this.log[0]}*${this.log.at(-1)}`,
  ]);
  /** Oldest first. `end` is the number of records up to its last. */
  private generations: { name: string; end: number }[] = [];
  private rotations = 0;

  get inputs() {
    return [this.at(this.input)];
  }

  get canBeReadWithoutFollowing() {
    return this.input === '.';
  }

  *start() {
    this.story.push(`${this.naming}, read as ${this.input}, truncates: ${this.truncates}`);
    fs.mkdirSync(this.at('old'));
    // What was rotated before is not asked for, however it is handled later.
    if (this.input === this.log) {
      fs.writeFileSync(this.at(this.log), `${this.header}7 7\n`);
      yield* this.rotate(false);
    }
    fs.writeFileSync(this.at(this.log), this.header + this.lines());
  }

  *step() {
    const kind = this.below(10);
    const old = this.pick(this.generations);
    if (kind < 3) yield* this.rotate(true);
    // Only times order days that come first in a name.
    else if (kind < 5 && old)
      old.name = yield* this.repack(old.name, /day|rising/.test(this.naming) || this.below(2));
    else if (kind === 5) yield* this.copy(this.log, `${this.log}.bak`);
    else if (kind === 6) yield* this.edit(this.log);
    else if (kind === 7 && this.generations[1]?.end < this.saved) {
      this.story.push('delete the oldest');
      fs.rmSync(this.at(this.generations.shift().name));
    } else yield* this.slowly(this.log, this.lines());
  }

  private *rotate(goesOn) {
    const { generations, log } = this;
    const nameAt = (index) =>
      NAMINGS[this.naming](
        generations.length + 1 - index,
        this.rotations - generations.length + index,
      );
    for (const [index, old] of generations.entries()) {
      const name = nameAt(index) + (old.name.endsWith('.gz') ? '.gz' : '');
      fs.renameSync(this.at(old.name), this.at((old.name = name)));
      if (this.below(4) === 0) yield;
    }
    const name = nameAt(generations.length);
    this.story.push(`rotate to ${name}`);
    if (this.truncates) {
      yield* this.slowly(name, fs.readFileSync(this.at(log)));
      yield;
      fs.truncateSync(this.at(log));
    } else {
      fs.renameSync(this.at(log), this.at(name));
      if (this.below(2)) fs.writeFileSync(this.at(log), '');
      yield;
      // The writer has not reopened its log yet, and may leave out its last line break.
      if (goesOn && this.below(2))
        fs.appendFileSync(this.at(name), this.lines().slice(0, this.pick([-1, Infinity])));
    }
    generations.push({ name, end: this.written.length });
    this.rotations++;
    if (goesOn && this.below(5) === 0) {
      const last = generations.at(-1);
      for (const steps = this.repack(name, true); !steps.next().done;) last.name = `${name}.gz`;
    }
    yield 'tick';
    if (goesOn) yield* this.slowly(log, this.header + this.lines());
  }
}

export class PartFolder extends World {
  private readonly input = this.pick(['.', 'part-*']);
  private readonly names: string[] = [];
  /** For each part, the number of records up to its last. */
  private readonly ends: number[] = [];
  private copies = 0;
  readonly canBeReadWithoutFollowing = true;

  get inputs() {
    return [this.at(this.input)];
  }

  *start() {
    this.story.push(`parts, read as ${this.input}`);
    yield* this.addPart();
  }

  *step() {
    const { names } = this;
    this.ends[names.length - 1] = this.written.length;
    const [kind, index] = [this.below(9), this.below(names.length)];
    const [name, last] = [names[index], names.at(-1)];
    const isText = last.endsWith('.txt') && !last.includes('-r');
    // Under an unrelated name, a part that is known only by its beginning cannot be told from
    // another that begins alike.
    const isKnownWhole = this.ends[index] <= this.saved;
    if (kind === 0 && !name.includes('parquet')) names[index] = yield* this.repack(name, false);
    else if (kind === 1 && (isKnownWhole || name !== last))
      yield* this.copy(name, `part-copy-${this.copies++}`);
    else if (kind === 2 && isKnownWhole) {
      this.story.push(`rename ${name}`);
      fs.renameSync(this.at(name), this.at((names[index] = name.replace('.', '-r.'))));
    } else if (kind === 3 && isText) yield* this.edit(last);
    else if (kind < 6 && isText) yield* this.slowly(last, this.lines());
    else yield* this.addPart();
  }

  private *addPart() {
    const kind = this.pick(['txt', 'txt', 'txt', 'txt.gz', 'txt.gz', 'parquet']);
    const name = `part-${this.names.length}.${kind}`;
    this.story.push(`add ${name}`);
    this.names.push(name);
    const lines = this.lines();
    if (kind === 'txt') return yield* this.slowly(name, this.header + lines);
    if (kind === 'parquet') {
      const rows = lines
        .trim()
        .split('\n')
        .map((line) => line.split(' '));
      const column = (name, i) => ({ name, data: rows.map((row) => row[i]) });
      return yield* this.slowly(name, parquetOf(['source', 'target'].map(column)));
    }
    const packed = gzipSync(this.header + lines, { level: 0 });
    if (this.below(3) === 0) {
      this.story.push('damaged at first');
      fs.writeFileSync(this.at(name), packed.with(-9, packed.at(-9) ^ 1));
      yield;
      fs.rmSync(this.at(name));
    }
    yield* this.slowly(name, packed);
  }
}
