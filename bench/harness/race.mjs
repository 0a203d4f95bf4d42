// Contenders run in alternation, so that a slow spell of the machine falls on all of them.
import { mkdtempSync, rmSync } from 'node:fs';
import { basename, isAbsolute, join } from 'node:path';
import { inspect } from 'node:util';
import { measureProcess } from './process.mjs';

/** Programs sum in different orders, so fractions agree only this closely. */
const RELATIVE_TOLERANCE = 1e-9;

export function median(values) {
  if (values.length === 0 || values.includes(undefined)) return undefined;
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export function sameAnswer(a, b) {
  if (typeof a === 'number' && typeof b === 'number') {
    if (Number.isInteger(a) && Number.isInteger(b)) return a === b;
    return Math.abs(a - b) <= RELATIVE_TOLERANCE * Math.abs(a);
  }
  if (!a || !b || typeof a !== 'object' || typeof b !== 'object') return a === b;
  const keys = Object.keys(a);
  return keys.length === Object.keys(b).length && keys.every((key) => sameAnswer(a[key], b[key]));
}

/** Gives each contender's result, in order. Throws when two answers differ. */
export async function race(contenders, { runs, scratch, expected, log = console.error }) {
  const results = contenders.map(({ name, command, absent }) => ({
    name,
    command: command?.map((word) => (isAbsolute(word) ? basename(word) : word)).join(' '),
    absent,
    samples: [],
  }));
  let reference =
    expected === undefined ? undefined : { from: 'the known answer', answer: expected };

  function check(result, answer) {
    if (answer === undefined) throw new Error(`found no answer in the output of ${result.name}`);
    reference ??= { from: result.name, answer };
    if (!sameAnswer(reference.answer, answer)) {
      const [one, other] = [reference.answer, answer].map((value) => inspect(value).slice(0, 600));
      throw new Error(`answers differ. ${reference.from}: ${one}; ${result.name}: ${other}`);
    }
    result.checkedAgainst = reference.from === result.name ? undefined : reference.from;
  }

  for (let round = 0; round < runs; round++) {
    for (const [index, contender] of contenders.entries()) {
      const result = results[index];
      if (result.absent || result.over || round >= (contender.runs ?? runs)) continue;
      const cwd = mkdtempSync(join(scratch, 'cwd-'));
      try {
        await contender.before?.(cwd);
        const { seconds, bytes, over, output } = await measureProcess(contender, cwd);
        log(`  ${result.name}: ${over ? `over ${over}` : seconds.toFixed(3)} s`);
        if (over) {
          result.over = over;
          continue;
        }
        if (contender.answer) check(result, await contender.answer(output));
        result.samples.push({ seconds, bytes, ...(await contender.figures?.(output)) });
      } finally {
        rmSync(cwd, { recursive: true, force: true });
      }
    }
  }
  return results.map(withMedians);
}

function withMedians(result) {
  if (result.over) return result;
  const figures = Object.keys(result.samples[0] ?? {});
  const medians = figures.map((key) => [key, median(result.samples.map((sample) => sample[key]))]);
  return { ...result, ...Object.fromEntries(medians) };
}
