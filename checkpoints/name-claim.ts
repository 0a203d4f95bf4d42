// A claim on a checkpoint's name that no file stands for, so that neither closing nor deleting one
// can drop it. It is a name in Linux's abstract socket namespace: nothing is ever read from it, and
// the system frees it when the process ends.
import { randomUUID } from 'node:crypto';
import { statSync } from 'node:fs';
import { type Server, createServer } from 'node:net';
import { dirname } from 'node:path';
import { checksumOf } from './schema.js';

/** Versions of Node differ in how they pad a shorter name. */
const ADDRESS_BYTES = 108;

function bind(key: string): Server | undefined {
  const path = `\0edgestream-${checksumOf(key).toString('hex')}`.padEnd(ADDRESS_BYTES, '-');
  const server = createServer((socket) => socket.destroy());
  server.on('error', () => {}).listen({ path, exclusive: true });
  return server.unref().listening ? server : undefined;
}

/** Returns the function that gives the name up, or nothing if another writer has it. */
export function claimName(file: string): (() => void) | undefined {
  if (process.platform !== 'linux') return () => {};
  // Two containers may each have a folder of their own at one path.
  const { dev, ino } = statSync(dirname(file), { bigint: true });
  const server = bind(`${dev}:${ino}:${file}`);
  if (server) return () => void server.close();
  // The cause of a failure is told only later. Where no name at all can be had, none is needed.
  return bind(randomUUID())?.close() ? undefined : () => {};
}
