// Where a path on the command line leads.
import { posix, resolve } from 'node:path';
import type { Cluster } from '../cluster.js';

export interface Place {
  /** As in `s3a://bucket`. Absent for this machine's own files. */
  readonly system?: string;
  /** Absolute, if there is a `system`. */
  readonly path: string;
}

/** As with Hadoop, the path is taken as it is: `%`, `?` and `#` are letters like any other. */
const URI = /^([a-z][a-z\d+.-]*:(?:\/\/[^/]*|(?=\/)))([^]*)$/i;
const OWN_DISK = /^file:(?:\/\/(?:localhost)?)?$/i;

function parsed(uri: string): Place | undefined {
  const [, system, path] = URI.exec(uri) ?? [];
  if (!system) return undefined;
  return { system: OWN_DISK.test(system) ? undefined : system, path: posix.resolve('/', path) };
}

/** A path without a scheme is on Hadoop's default file system. */
export async function placeOf(cluster: Cluster, name: string): Promise<Place> {
  const place = parsed(name);
  if (place) return place;
  const { system, path } = parsed(await cluster.workingFolder())!;
  return system ? { system, path: posix.resolve(path, name) } : { path: name };
}

export const uriOf = ({ system, path }: Place): string =>
  system ? system + path : `file://${resolve(path)}`;
