import { closeSync, createReadStream, openSync, writeFileSync, writeSync } from 'node:fs';

const LINES_PER_WRITE = 2 ** 16;

/** Writes `lineOf(0)` to `lineOf(count - 1)`, a line each. */
export function writeLines(path, count, lineOf) {
  const file = openSync(path, 'w');
  for (let from = 0; from < count; from += LINES_PER_WRITE) {
    const length = Math.min(LINES_PER_WRITE, count - from);
    writeSync(file, Array.from({ length }, (_, i) => `${lineOf(from + i)}\n`).join(''));
  }
  closeSync(file);
}

/** Writes a list of pairs in another form. */
export async function rewritePairs(plain, path, { header = '', line }) {
  const out = openSync(path, 'w');
  writeFileSync(out, header);
  let rest = '';
  for await (const text of createReadStream(plain, 'latin1')) {
    const lines = (rest + text).split('\n');
    rest = lines.pop();
    writeFileSync(out, lines.map((pair) => `${line(...pair.split(/\s/))}\n`).join(''));
  }
  closeSync(out);
}
