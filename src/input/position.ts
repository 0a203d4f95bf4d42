// How far inputs have been read, and pure functions of that.
import type { Compression, Mark } from './bytes/identity.js';
import { Fingerprint } from './bytes/fingerprint.js';
import { type Layout, describeLayout } from './layout.js';

/** How far each input has been read. Stored in the checkpoint as JSON: part of its format. */
export interface InputPosition {
  readonly sources: readonly SourcePosition[];
  /** A last line that counts in reports, but is not in the stored graph as it may still grow. */
  readonly pending?: PendingLine;
}

/** An entry of the ledger (sources/ledger.ts), a pipe, or a Kafka topic. */
export interface SourcePosition {
  /** Stays with the content wherever that goes. A pipe has none. */
  readonly id?: number;
  /** The input's absolute path, or `-`. For a generation that is no input itself, its log's. */
  readonly path: string;
  /** Where the content was last seen, if not at `path`. */
  readonly at?: string;
  /** Bytes consumed, after decompression. */
  readonly offset: number;
  /** Lines (in Parquet, rows) and records before the offset. */
  readonly lines?: number;
  readonly records?: number;
  /** Records after the offset that are counted already, with the bad lines ahead of each. */
  readonly pass?: number;
  /** How many of the vertices that the header declares have been handed over. */
  readonly declared?: number;
  /** The section (Pajek) and the vertex rows read in it (Pajek, METIS). */
  readonly section?: string;
  readonly row?: number;
  /** The line before the offset ended in a CR that an LF may follow, or in nothing at all. */
  readonly lastBreak?: 'cr' | 'none';
  /** With nothing consumed yet, this is the layout of the file that was rotated away. */
  readonly layout?: Layout;
  /** What the content is known by, after decompression. It may reach past the offset. */
  readonly file?: FileMark;
  readonly compression?: Compression;
  /** The compressed bytes, to know the same archive again without unpacking it. */
  readonly archive?: Mark;
  /** Compressed or whole content has been read to its end, where its checksums are. */
  readonly complete?: boolean;
  /** A checksum has failed since records of this content were counted. */
  readonly damaged?: boolean;
  /** The graph also holds records of earlier files at this path. */
  readonly rotated?: boolean;
  /** Other content has taken over at this path, so nothing is missed if this is gone. */
  readonly closed?: boolean;
  /** Why it is not read: it repeats another entry, or was rotated before its log was followed. */
  readonly passed?: 'copy' | 'older';
  /** The entry that a copy repeats. Should that lose its file, it goes on in the copy. */
  readonly copyOf?: number;
  /** No content, but a note: the generations of this input that are `older` have been entered. */
  readonly followed?: 'file' | 'pattern';
  /** Its `path` is then `kafka:` and its name, `at` its address, and `offset` the partitions' sum. */
  readonly topic?: TopicPosition;
}

export interface TopicPosition {
  readonly id: string;
  readonly partitions: readonly PartitionPosition[];
}

export interface PartitionPosition {
  /** The first message that is not wholly counted. */
  readonly offset: number;
  /** Its records and bad lines that are. */
  readonly pass?: number;
  /** Where the partition ended when its broker was last asked. */
  readonly end: number;
}

const lagIn = ({ offset, end }: PartitionPosition): number => Math.max(0, end - offset);

/** Nothing if none of the sources is a topic. */
export function lagOf(sources: Iterable<SourcePosition>): number | undefined {
  const partitions = [...sources].flatMap(({ topic }) => topic?.partitions ?? []);
  if (partitions.length === 0) return undefined;
  return partitions.reduce((lag, partition) => lag + lagIn(partition), 0);
}

export interface FileMark extends Mark {
  readonly inode: string;
  /** When the file was last written, in milliseconds since the epoch. */
  readonly modified?: number;
}

/** Entries by their ids. Nothing stands for one that is forgotten. */
export type LedgerChanges = Map<number, SourcePosition | undefined>;

export interface PendingLine {
  readonly records: readonly PlainRecord[];
  readonly skippedAt?: readonly number[];
  /** What its source's position becomes if the line is counted for good. */
  readonly after: SourcePosition;
}

export const keyOf = ({ id, path }: SourcePosition): number | string => id ?? path;

/** Gives a position of format 1, which has no ids and marks archives by their packed bytes, both. */
export function upgraded(position: InputPosition): InputPosition {
  const { sources, pending } = position;
  const isOld = ({ id, file }: SourcePosition): boolean => id === undefined && file !== undefined;
  if (!sources.some(isOld) && !(pending && isOld(pending.after))) return position;
  const upgrade = (source: SourcePosition, id: number): SourcePosition => {
    const { file, compression } = source;
    if (!file || !compression) return file ? { ...source, id } : source;
    const unknown = { ...new Fingerprint().mark, inode: file.inode };
    return { ...source, id, file: unknown, archive: file };
  };
  const entries = sources.map(upgrade);
  if (!pending) return { sources: entries };
  const slot = sources.findIndex(({ path }) => path === pending.after.path);
  const after = upgrade(pending.after, slot);
  const { file, archive, compression } = after;
  if (!hasBegun(entries[slot])) entries[slot] = { ...entries[slot], file, archive, compression };
  return { sources: entries, pending: { ...pending, after } };
}

/** Whether anything of this content is in the graph. */
export const hasBegun = (source: SourcePosition): boolean =>
  source.offset > 0 || Boolean(source.pass || source.declared || source.lines || source.records);

/** A source as far as the graph's figures go: past its pending line, if it has one. */
export const withPending = (source: SourcePosition, pending?: PendingLine): SourcePosition =>
  pending && keyOf(pending.after) === keyOf(source) ? pending.after : source;

export const placeOf = ({ at, path }: SourcePosition): string => at ?? path;

export interface SourceRow {
  path: string;
  format: string;
  /** Bytes after decompression. */
  offset: number;
  /** Whole lines before the offset. */
  line: number;
  damaged?: true;
  /** Of a topic. */
  partitions?: { partition: number; offset: number; lag: number }[];
}

/** One row a path: that of the content which is being read there, or was last. */
export function describeSources({ sources, pending }: InputPosition): SourceRow[] {
  const shown = new Map<string, SourcePosition>();
  const weight = (source: SourcePosition): number =>
    source.damaged ? 4 : source.followed ? 0 : source.closed ? 1 : hasBegun(source) ? 3 : 2;
  for (const source of sources.map((stored) => withPending(stored, pending))) {
    if (!hasBegun(source) && !source.rotated && source.followed !== 'file' && !source.topic)
      continue;
    const other = shown.get(source.path);
    if (!other || weight(source) >= weight(other)) shown.set(source.path, source);
  }
  return [...shown.values()].map(
    ({ path, offset, lines = 0, layout, compression, damaged, at, topic }) => ({
      path: topic ? at! : path,
      format: layout ? describeLayout(layout, compression) : '',
      offset,
      line: lines,
      ...(damaged && { damaged }),
      ...(topic && {
        partitions: topic.partitions.map((it, partition) => ({
          partition,
          offset: it.offset,
          lag: lagIn(it),
        })),
      }),
    }),
  );
}

export interface PlainRecord {
  readonly source: string;
  readonly target: string;
  readonly time?: number;
  readonly removal?: boolean;
}
