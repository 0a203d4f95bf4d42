// A file that may hold something to read, and what its decompressed bytes show. It stays the same
// candidate when it is renamed. What was found out about it is kept until it changes.
import type { BigIntStats } from 'node:fs';
import { type ByteStream, NO_BYTES, skipBytes } from '../bytes/byte-stream.js';
import { MAGIC_BYTES, compressionOf, decompress } from '../bytes/decompress.js';
import type { Compression, Mark } from '../bytes/identity.js';
import { Fingerprint, isSameMark } from '../bytes/fingerprint.js';
import { OpenFile, placed } from '../bytes/open-file.js';
import { COMPANION_HEAD_BYTES, companionKindOf } from '../detect/companions.js';
import { containerOf } from '../detect/content-kind.js';
import { FileChanged, Refusal, isSystemFault } from '../faults.js';
import { isWhole } from '../layout.js';
import { type SourcePosition, hasBegun } from '../position.js';
import { isColumnar } from './file.js';
import type { Input } from './inputs.js';
import { isSameLook } from './lookout.js';
import { isBackup } from './names.js';

/** A file that may be a copy in the making is left alone until it has been quiet for this long. */
export const SETTLING_MS = 2000;

/** Where a file was found, and why. */
export interface Sighting {
  readonly path: string;
  readonly input: Input;
  /** A `generation` is not itself asked for. Nor is a `stray`, which is of no use unless known. */
  readonly role: 'named' | 'part' | 'generation' | 'stray';
  /** The path of the log that it was rotated from, or else its own. */
  readonly log: string;
  readonly stamp?: string;
}

/** Why a file with content has no entry. With no reason given, it may be a copy in the making. */
export interface Obstacle {
  readonly fault?: unknown;
  readonly companionKind?: string;
  /** It may turn out to be its log's next generation, so the later ones give it a moment. */
  readonly mayBeNext?: boolean;
}

/** What the first bytes show. */
interface Glance {
  readonly mark: Mark;
  readonly compression?: Compression;
  readonly container?: 'zip' | 'tar';
  readonly companionKind?: string;
  readonly isColumnar: boolean;
  readonly startsWithZero: boolean;
}

/** All of the content, as far as it can be unpacked. */
interface Extent {
  readonly mark: Mark;
  readonly fault?: Refusal;
}

/** Whether longer content that begins with the entry's is other content. */
function cannotGrow(entry: SourcePosition): boolean {
  const { layout, complete, passed, file } = entry;
  if (passed) return passed === 'copy' || file!.length < COMPANION_HEAD_BYTES;
  // A document that was cut off may be made whole. Parquet is only read once it is.
  return hasBegun(entry) && isWhole(layout!) && (complete || layout!.format === 'parquet');
}

/** Whether the file is, on disk, what the entry was last seen in. Nothing is unpacked. */
export function isAsSeen(file: OpenFile, entry: SourcePosition): boolean {
  const mark = entry.archive ?? entry.file!;
  return mark.length > 0 && file.holds(mark) && !(cannotGrow(entry) && file.size > mark.length);
}

export class Candidate {
  /** The ledger's entry that this file is the home of. */
  id: number | undefined;
  /** Whether it has changed since the ledger checked it, and since it was read. */
  isUnchecked = true;
  isUnread = true;
  obstacle: Obstacle | undefined;
  /** Kept open, so that it can be read to its end wherever it goes. */
  held: OpenFile | undefined;
  private changedAt = Date.now();
  private glanced: Glance | undefined;
  private measured: Extent | undefined;

  constructor(
    public at: Sighting,
    public stat: BigIntStats,
    private readonly signal: AbortSignal | undefined,
  ) {}

  get path(): string {
    return this.at.path;
  }

  get stamp(): string | undefined {
    return this.at.stamp;
  }

  get size(): number {
    return Number(this.stat.size);
  }

  get modified(): number {
    return Number(this.stat.mtimeNs) / 1e6;
  }

  /** How long nothing has been written to it, also where the file's clock is ahead of ours. */
  get quietMilliseconds(): number {
    return Date.now() - Math.min(this.modified, this.changedAt);
  }

  /** Whether decoding it again and again would hold up the other files. */
  get isLarge(): boolean {
    return this.size > 1 << 20;
  }

  get isRotated(): boolean {
    return this.stamp !== undefined || this.at.role === 'stray';
  }

  /** Whether it is named as a copy that was put aside. */
  get isBackup(): boolean {
    return this.at.role === 'stray' || (!this.stamp && isBackup(this.path));
  }

  update(stat: BigIntStats): void {
    if (!isSameLook(stat, this.stat)) {
      this.isUnchecked = this.isUnread = true;
      this.glanced = this.measured = undefined;
      this.changedAt = Date.now();
    }
    this.stat = stat;
  }

  /** Throws FileChanged if the path leads elsewhere by now. The file goes back to `release`. */
  open(): OpenFile {
    if (this.held) return this.held;
    try {
      const file = new OpenFile(this.path);
      if (file.inode === String(this.stat.ino)) return file;
      file.close();
    } catch (error) {
      if (!isSystemFault(error) || error.code !== 'ENOENT') throw error;
    }
    throw new FileChanged();
  }

  release(file: OpenFile): void {
    if (file !== this.held) file.close();
  }

  withFile<T>(use: (file: OpenFile) => T): T {
    const file = this.open();
    try {
      return use(file);
    } finally {
      this.release(file);
    }
  }

  /** What an entry needs to say that the marked content is here. */
  async marksOf(mark: Mark): Promise<Pick<SourcePosition, 'file' | 'archive' | 'compression'>> {
    const { compression } = await this.glance();
    const archive = compression && this.withFile((file) => file.markOf());
    return { file: placed(mark, this.stat), archive, compression };
  }

  isAsSeen(entry: SourcePosition): boolean {
    return this.withFile((file) => isAsSeen(file, entry));
  }

  async glance(): Promise<Glance> {
    if (this.glanced) return this.glanced;
    const raw = this.withFile((file) => file.read(0, COMPANION_HEAD_BYTES));
    const compression = compressionOf(raw);
    const head = compression ? await this.read(0, COMPANION_HEAD_BYTES) : raw;
    const print = new Fingerprint();
    print.extend(head);
    return (this.glanced = {
      mark: print.mark,
      compression,
      container: containerOf(head),
      isColumnar: isColumnar(head),
      companionKind: this.at.role === 'part' ? companionKindOf(this.path, head) : undefined,
      startsWithZero: head[0] === 0,
    });
  }

  /** The mark of an archive is always thorough, as all of it has to be unpacked anyway. */
  async extent(isThorough = false): Promise<Extent> {
    if (this.measured && (this.measured.mark.digest || !isThorough)) return this.measured;
    const isQuick = !isThorough && !(await this.glance()).compression;
    return (this.measured = isQuick
      ? { mark: this.withFile((file) => file.markOf()) }
      : await this.scan());
  }

  async beginsWith(mark: Mark): Promise<boolean> {
    const known = this.measured?.mark;
    if (known?.digest && known.length <= mark.length) return isSameMark(known, mark);
    if (!(await this.glance()).compression) {
      const isLikely = this.withFile((file) => file.holds(mark));
      if (!isLikely || !mark.digest) return isLikely;
    }
    return isSameMark((await this.scan(mark)).mark, mark);
  }

  /** Whether all that is known of the entry's content is at the start of this file's. */
  async holds(entry: SourcePosition): Promise<boolean> {
    const mark = entry.file!;
    if ((entry.complete || !mark.digest) && this.isAsSeen(entry)) return true;
    if (mark.length === 0 || !(await this.beginsWith(mark))) return false;
    return !cannotGrow(entry) || (await this.extent()).mark.length === mark.length;
  }

  /** Whether the other file begins with all of this one, byte for byte. */
  async isWithin(other: Candidate): Promise<boolean> {
    const { mark } = await this.extent();
    if (!(await other.beginsWith(mark))) return false;
    return mark.digest !== undefined || other.beginsWith((await this.extent(true)).mark);
  }

  /** Fewer bytes than asked for means that the content ends, or is broken, there. */
  async read(offset: number, length: number): Promise<Buffer> {
    const plain = this.withFile((file) =>
      compressionOf(file.read(0, MAGIC_BYTES)) ? undefined : file.read(offset, length),
    );
    if (plain) return plain;
    let found = NO_BYTES;
    await this.unpack(offset, COMPANION_HEAD_BYTES, (bytes) => {
      found = Buffer.concat([found, bytes.subarray(0, length - found.length)]);
      return found.length < length;
    });
    return found;
  }

  /** Takes in every byte, or as many as it takes to compare with a mark. */
  private async scan(goal?: Mark): Promise<Extent> {
    const print = Fingerprint.thorough();
    const fault = await this.unpack(0, undefined, (bytes) => {
      print.extend(goal ? bytes.subarray(0, goal.length - print.length) : bytes);
      return !goal || (print.length < goal.length && !print.rulesOut(goal));
    });
    return { mark: print.mark, fault };
  }

  private async unpack(
    offset: number,
    blockBytes: number | undefined,
    wantsMore: (bytes: Buffer) => boolean,
  ): Promise<Refusal | undefined> {
    const file = this.open();
    const raw: ByteStream = file.bytes(new Fingerprint(), this.signal, undefined, blockBytes);
    try {
      for await (const bytes of skipBytes(decompress(raw), offset)) if (!wantsMore(bytes)) break;
      return undefined;
    } catch (error) {
      if (error instanceof Refusal && !(error instanceof FileChanged)) return error;
      throw error;
    } finally {
      this.release(file);
    }
  }
}

/** The files of each log. A file that is never rotated is alone in its family. */
export function familiesOf(files: readonly Candidate[]): Map<string, Candidate[]> {
  const families = new Map<string, Candidate[]>();
  for (const file of files) {
    const family = families.get(file.at.log);
    if (family) family.push(file);
    else families.set(file.at.log, [file]);
  }
  return families;
}
