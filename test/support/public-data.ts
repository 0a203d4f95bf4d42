// Public graphs with known answers. They are not ours to ship, so tests skip without them.
import { existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { describe } from 'vitest';

const folder = resolve(process.env.EDGESTREAM_DATA ?? '../shared/data');
const isPresent = existsSync(join(folder, 'expected.json'));

export const dataFile = (name: string) => join(folder, name);

const answers = (name: string) =>
  isPresent ? JSON.parse(readFileSync(dataFile(name), 'utf8')) : {};

export const expected = answers('expected.json');
export const expectedSmall = answers('small/expected.json');

export function describeWithData(name: string, body: () => void) {
  if (isPresent) describe(name, body);
  else describe(name, (test) => test.skip('skipped: no public graphs (set EDGESTREAM_DATA)'));
}
