// What a position says of its content. The library's types reach here, so none is Node's.

/** What the first `length` bytes of some content are known by. */
export interface Mark {
  readonly length: number;
  /** Hashes of the start and the end of those bytes. */
  readonly head: string;
  readonly tail: string;
  /** Hashes of ever longer beginnings, end to end: see `mayBeginAlike`. */
  readonly start?: string;
  /** A hash of all the bytes, where damage may have garbled the middle. */
  readonly digest?: string;
}

export type Compression = 'gzip' | 'bzip2' | 'zstd' | 'xz';
