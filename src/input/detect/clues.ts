// What detection is given, and what it gives back.
import type { Encoding } from '../formats/encoding.js';
import type { Layout } from '../layout.js';
import type { Wishes } from '../wishes.js';
import type { Sample } from './sample.js';

export interface Clues extends Sample {
  readonly encoding: Encoding;
  /** The file name's, in lower case, without that of any compression. */
  readonly extension: string;
  readonly wishes: Wishes;
  /** The layout of the file before this one, in a folder or a rotation. */
  readonly like?: Layout;
}
