// Every connection is made here, as the first one settles whether SQLite takes URIs for names.
import Sqlite, { type Database, type Options } from 'better-sqlite3';

let isLoaded = false;

export function connect(name: string, options?: Options): Database {
  // better-sqlite3 reads this variable once, as its library loads.
  const asksForUris = !isLoaded && process.env.SQLITE_USE_URI === undefined;
  isLoaded = true;
  if (asksForUris) process.env.SQLITE_USE_URI = '1';
  try {
    return new Sqlite(name, options);
  } finally {
    if (asksForUris) delete process.env.SQLITE_USE_URI;
  }
}
