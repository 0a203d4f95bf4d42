// The input's sources, a row each, so that a save writes only those that have changed.
import type { Database } from 'better-sqlite3';
import { type SourcePosition, keyOf } from '../src/input/position.js';
import { Damage } from './faults.js';
import { checksumOf } from './schema.js';

type Key = ReturnType<typeof keyOf>;

/** A source is never changed in place, so each is hashed once. */
const checksums = new WeakMap<SourcePosition, bigint>();

const numberOf = (json: string): bigint => BigInt(`0x${checksumOf(json).toString('hex')}`);

/** @internal The exclusive or of the rows' checksums. */
export function sourcesChecksum(sources: readonly SourcePosition[]): string {
  let all = 0n;
  for (const source of sources) {
    let checksum = checksums.get(source);
    if (checksum === undefined)
      checksums.set(source, (checksum = numberOf(JSON.stringify(source))));
    all ^= checksum;
  }
  return all.toString(16);
}

/** @internal */
export function sourcesIn(database: Database, checksum: string): SourcePosition[] {
  const rows = database
    .prepare('SELECT json FROM sources ORDER BY rowid')
    .pluck()
    .all()
    .map(String);
  const numbers = rows.map(numberOf);
  if (numbers.reduce((all, number) => all ^ number, 0n).toString(16) !== checksum) {
    throw new Damage('its sources fail their checksum');
  }
  const sources = rows.map((json): SourcePosition => JSON.parse(json));
  sources.forEach((source, i) => checksums.set(source, numbers[i]));
  return sources;
}

/** @internal Makes the table, which holds `stored`, hold `sources`. */
export function putSources(
  database: Database,
  stored: readonly SourcePosition[],
  sources: readonly SourcePosition[],
): void {
  const put = database.prepare(
    'INSERT INTO sources VALUES (?, ?) ON CONFLICT (key) DO UPDATE SET json = excluded.json',
  );
  const left = new Map<Key, SourcePosition>(stored.map((source) => [keyOf(source), source]));
  for (const source of sources) {
    const key = keyOf(source);
    if (left.get(key) !== source) put.run(String(key), JSON.stringify(source));
    left.delete(key);
  }
  const drop = database.prepare('DELETE FROM sources WHERE key = ?');
  for (const key of left.keys()) drop.run(String(key));
}
