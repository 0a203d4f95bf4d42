// A remote input's likeness in a local folder: the same names, sizes and times, and as many of the
// bytes as are looked at. The local commands' own code then lists and examines it, so that there is
// one set of rules. The files are sparse, and the rest of each is a hole.
import { mkdirSync, rmSync, truncateSync, utimesSync, writeFileSync } from 'node:fs';
import { dirname, posix } from 'node:path';
import { InputError, messageOf } from '../../errors.js';
import { MAGIC_BYTES, compressionOf } from '../../input/bytes/decompress.js';
import { type OpenFile, withFile } from '../../input/bytes/open-file.js';
import { TAIL_BYTES } from '../../input/formats/parquet-file.js';
import { isColumnar } from '../../input/sources/file.js';
import { Finder } from '../../input/sources/finder.js';
import { inputsOf } from '../../input/sources/inputs.js';
import { unpacked } from '../../input/sources/names.js';
import type { Cluster, Entry } from '../cluster.js';
import { PartialCopy } from '../files/partial-copy.js';
import { type Span, covers, merged } from '../files/spans.js';

/** More than listing looks at, and enough to examine most files. */
const HEAD_BYTES = 64 << 10;

/** But for gzip, nothing is unpacked until a whole block is there, and bzip2's hold 900 kB. */
const PACKED_HEAD_BYTES = 2 << 20;

export class Mirror {
  private readonly files = new Map<string, Entry & { spans: Span[] }>();
  private readonly unlisted = new Set<string>();

  /** `root` is an empty folder, and stands for the root of `system`. */
  constructor(
    private readonly cluster: Cluster,
    private readonly system: string,
    private readonly root: string,
  ) {}

  /** Makes all that listing will look at for a file, folder or pattern. Returns its name here. */
  async reflect(path: string): Promise<string> {
    await this.addFixedPart(path);
    const inputs = await inputsOf([this.root + path], false);
    // Each walk goes one level deeper, so a folder that is passed over is never listed.
    for (;;) {
      const finder = new Finder(inputs, false);
      const files = finder.find().map((file) => file.path);
      const folders = finder.lookout.walked.filter((folder) => this.unlisted.delete(folder));
      if (folders.length === 0) return this.fetchHeads(files).then(() => this.root + path);
      const listings = await this.cluster.children(folders.map((it) => this.toRemote(`${it}/`)));
      folders.forEach((folder, i) => {
        // Files are born in the order of their times, as a rotated log is told by both.
        const entries = listings[i].toSorted((a, b) => a.modified - b.modified);
        for (const entry of entries) this.add(`${folder}/${entry.name}`, entry);
      });
    }
  }

  /** The text with each of the mirror's paths as the URI that it stands for. */
  toRemote(text: string): string {
    return text.replaceAll(this.root, () => this.system);
  }

  /** Has `look` try again for as long as it reads bytes that must first be fetched. */
  async lookInto<T>(path: string, look: (file: OpenFile) => Promise<T>): Promise<T> {
    for (let ahead = HEAD_BYTES; ; ahead *= 4) {
      const file = new PartialCopy(path, this.files.get(path)!.spans);
      const looking = look(file);
      await Promise.allSettled([looking]);
      file.close();
      if (file.missed.length === 0) return looking;
      await this.fetch([path], () => file.missed.map(([start, end]) => [start, end + ahead]));
    }
  }

  remove(): void {
    rmSync(this.root, { recursive: true, force: true });
  }

  /** What is there means itself, whatever its name. Else wildcards start below what is there. */
  private async addFixedPart(path: string): Promise<void> {
    const entry = await this.cluster.entry(this.system + path);
    if (entry && path === '/') this.unlisted.add(this.root);
    else if (entry) {
      mkdirSync(dirname(this.root + path), { recursive: true });
      this.add(this.root + path, entry);
    } else if (/[*?[{]/.test(path)) await this.addFixedPart(posix.dirname(path));
  }

  private add(path: string, entry: Entry): void {
    try {
      if (entry.isFolder) {
        mkdirSync(path);
        this.unlisted.add(path);
        return;
      }
      writeFileSync(path, '', { flag: 'wx' });
      truncateSync(path, entry.size);
    } catch (error) {
      const cause = `no local file can stand in for it, as listing needs (${messageOf(error)})`;
      throw new InputError(path, undefined, cause);
    }
    this.files.set(path, { ...entry, spans: [] });
    this.restoreTime(path);
  }

  private async fetchHeads(paths: string[]): Promise<void> {
    await this.fetch(paths, () => [[0, HEAD_BYTES]]);
    // Whether `x.gz` is a copy of the `x` beside it takes all of both to tell.
    const listed = new Set(paths);
    const packed = paths.filter((path) => unpacked(path) !== path && listed.has(unpacked(path)));
    const twins = new Set([...packed, ...packed.map(unpacked)]);
    await this.fetch(paths, (path, size) => {
      if (twins.has(path)) return [[0, size]];
      const magic = withFile(path, (file) => file.read(0, MAGIC_BYTES));
      if (isColumnar(magic)) return [[size - TAIL_BYTES, size]];
      return (compressionOf(magic) ?? 'gzip') === 'gzip' ? [] : [[0, PACKED_HEAD_BYTES]];
    });
  }

  private async fetch(
    paths: string[],
    wanted: (path: string, size: number) => Span[],
  ): Promise<void> {
    const fetches = paths.flatMap((into) => {
      const file = this.files.get(into)!;
      const { size, spans: before } = file;
      file.spans = merged([...before, ...wanted(into, size)], size);
      const spans = file.spans.filter((span) => !covers(before, span));
      return spans.length > 0 ? [{ uri: this.toRemote(into), size, spans, into }] : [];
    });
    if (fetches.length > 0) await this.cluster.fetch(fetches);
    for (const { into } of fetches) this.restoreTime(into);
  }

  private restoreTime(path: string): void {
    const time = new Date(this.files.get(path)!.modified);
    utimesSync(path, time, time);
  }
}
