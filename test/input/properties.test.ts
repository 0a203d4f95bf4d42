import { appendFileSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../src/errors.js';
import { decompress } from '../../src/input/bytes/decompress.js';
import { plainRecords } from '../../src/input/chunk-builder.js';
import { ReadContext } from '../../src/input/context.js';
import { decoderFor } from '../../src/input/formats/decoders.js';
import { readText } from '../../src/input/formats/text.js';
import { positionAfter } from '../../src/input/placed-chunks.js';
import { wishesOf } from '../../src/input/wishes.js';
import { FORMS, mutated, written } from './forms.js';
import { Outcome, attempt, fileOf, read, stored } from './support.js';

const seed = Number(process.env.SEED ?? 5);
const numRuns = Number(process.env.RUNS ?? 10);
const checker =
  (numRuns) =>
  (...property) =>
    fc.assert(fc.asyncProperty(...property), { seed, numRuns });
const check = checker(numRuns);
const sizes = fc.array(fc.integer({ min: 1, max: 40 }), { minLength: 1, maxLength: 6 });

/** Reads bytes that arrive in pieces of these sizes, over and over. */
function readSplit(bytes, pieceSizes) {
  async function* pieces() {
    for (let at = 0, i = 0; at < bytes.length; i++) {
      yield bytes.subarray(at, (at += pieceSizes[i % pieceSizes.length]));
    }
  }
  async function* chunks() {
    const input = {
      name: 'x',
      bytes: decompress(pieces()),
      lastLine: 'count',
      consume() {},
      stamp: () => ({}),
      bytesRead: () => 0,
    };
    const context = new ReadContext(
      { wishes: wishesOf({}), skipsBadLines: true },
      undefined,
      () => {},
    );
    for await (const { records } of readText(input, { path: 'x', offset: 0 }, context))
      yield records;
  }
  return new Outcome().take(chunks());
}

describe.each(Object.entries(FORMS))('%s', (_, form) => {
  // Each reading of Parquet starts a thread.
  const check = checker(form.isSeekable ? Math.ceil(numRuns / 5) : numRuns);
  const damaged = written(form).chain(({ bytes }) => mutated(bytes));

  test('gives the graph back, however the bytes are split', async () => {
    const file = fileOf('');
    await check(written(form), sizes, async ({ pairs, bytes }, pieceSizes) => {
      writeFileSync(file, bytes);
      const outcome = form.isSeekable ? await read(file) : await readSplit(bytes, pieceSizes);
      expect([outcome.error, outcome.skipped]).toEqual([undefined, 0]);
      expect(outcome.pairs).toEqual(pairs);
      expect(outcome.declared).toHaveLength(form.vertices ?? 0);
    });
  });

  test('goes on from any record, again and again, with each bad line counted once', async () => {
    const file = fileOf('');
    const input = form.isSeekable ? written(form).map(({ bytes }) => bytes) : damaged;
    await check(input, sizes, async (bytes, steps) => {
      writeFileSync(file, bytes);
      const whole = await attempt(file, { onError: 'skip' });
      if (whole.error || whole.declared.length > 1000) return;
      const [records, total] = [[], { skipped: 0, declared: 0 }];
      let from;
      for (let round = 0, isOver = false; !isOver; round++) {
        let room = 1 + (steps[round % steps.length] % 9);
        isOver = true;
        for (const chunk of (await read(file, { from, onError: 'skip' })).chunks) {
          const isCut = room <= chunk.count && !chunk.provisional;
          records.push(...plainRecords(chunk).slice(0, isCut ? room : undefined));
          total.skipped += (chunk.skippedAt ?? []).filter((at) => !isCut || at < room).length;
          total.declared += chunk.declared?.length ?? 0;
          if (isCut) [from, isOver] = [stored(positionAfter(chunk, room)), false];
          if (isCut) break;
          room -= chunk.count;
        }
      }
      expect(records).toEqual(whole.records);
      expect(total).toEqual({ skipped: whole.skipped, declared: whole.declared.length });
    });
  });

  test('when damaged, gives records or a clear error, whatever the splits', async () => {
    const file = fileOf('');
    await check(damaged, sizes, async (bytes, pieceSizes) => {
      writeFileSync(file, bytes);
      const whole = await attempt(file, { onError: 'skip' });
      if (whole.error) return void expect(whole.error).toBeInstanceOf(InputError);
      if (form.isSeekable) return;
      const split = await readSplit(bytes, pieceSizes);
      expect([split.error, split.records, split.skipped]).toEqual([
        undefined,
        whole.records,
        whole.skipped,
      ]);
    });
  });
});

test.each(['a list', 'commas', 'CSV in UTF-16', 'JSON objects', 'Pajek'])(
  '%s that grows by any bytes between runs is read as if whole',
  async (name) => {
    const file = fileOf('');
    await check(written(FORMS[name]), sizes, async ({ pairs, bytes }, pieceSizes) => {
      writeFileSync(file, '');
      const kept = new Outcome();
      for (let at = 0, i = 0; at < bytes.length; i++) {
        appendFileSync(file, bytes.subarray(at, (at += 20 + pieceSizes[i % pieceSizes.length])));
        const { chunks } = await attempt(file, { from: kept.position, onError: 'skip' });
        const settled = (chunk) =>
          chunk.provisional ? { ...chunk, count: 0, skippedAt: [] } : chunk;
        kept.chunks.push(...chunks.map(settled));
      }
      expect([kept.pairs, kept.skipped]).toEqual([pairs, 0]);
    });
  },
);

describe('the byte scanners agree with the general parser', () => {
  const cells = [
    '0',
    '7',
    '007',
    '1234',
    '12345678',
    '999999999',
    '2147483647',
    '2147483648',
    '-1',
    '+',
    '1',
    'add',
    'src',
    'a',
    'é',
    '\xa0',
    '2024-01-31',
    '9:30',
    '1.5',
    '7.0',
    '07.0',
    '1e+05',
    'NA',
    '12345678901234567890',
    '1706702400123',
  ];
  const marks = ['', ' ', '\t', ',', '"', '""', '\\', '#', '\ufeff', '\x01', '\r', '\n'];
  const cell = fc.oneof(
    { weight: 6, arbitrary: fc.constantFrom(...cells) },
    fc.constantFrom(...cells).map((text) => `"${text}"`),
    fc.string({ unit: fc.constantFrom(...cells, ...marks, ...marks), maxLength: 4 }),
  );
  const rows = (join) =>
    fc.array(fc.oneof(fc.tuple(cell, cell), fc.array(cell, { maxLength: 5 })).map(join), {
      maxLength: 40,
      size: 'max',
    });
  const jsonValue = (text) => (/^[\d"-]/.test(text) ? text : text === 'a' ? 'null' : `"${text}"`);
  const keys = ['src', 'dst', 'op', 'time', 'src'];
  const columns = [
    { source: 0, target: 1 },
    { source: 2, target: 0 },
    { source: 0, target: 1, time: 2 },
    { source: 1, target: 2, op: 0 },
  ];
  const header = { headerWidth: 3, names: { source: 'src', target: 'a' } };
  const styled = [
    { idStyles: ['integers', 'quoted words'] },
    { idStyles: ['words', 'quoted integers'] },
  ];
  const cases = [
    ...[' ', '\t', ','].flatMap((delimiter) =>
      columns.flatMap((columns) =>
        [{}, header, ...styled].map((more) => [
          { format: 'edges', delimiter, columns, ...more },
          rows((row) => row.join(delimiter)),
        ]),
      ),
    ),
    ...columns.map((columns) => [
      { format: 'jsonl', columns },
      rows((row) => `[${row.map(jsonValue)}]`),
    ]),
    ...[{}, { idStyles: ['integers', 'integers'] }, { op: 'op' }, { time: 'time' }].map(
      ({ idStyles, ...more }) => [
        { format: 'jsonl', names: { source: 'src', target: 'dst', ...more }, idStyles },
        rows((row) => `{${row.map((text, i) => `"${keys[i]}": ${jsonValue(text)}`)}}`),
      ],
    ),
    [{ format: 'mtx', vertices: 7 }, rows((row) => row.join(' '))],
    [{ format: 'dimacs', vertices: 7 }, rows((row) => ['e', ...row].join(' '))],
  ];

  test.each(cases)('%j', async (layout, lines) => {
    await check(lines, async (lines) => {
      const decode = async (usesScanner) => {
        const decoder = await decoderFor(layout, { path: '', offset: 0 });
        const bad = [];
        Object.assign(decoder, { usesScanner, skips: (line) => bad.push(line) > 0 });
        decoder.decode(Buffer.from(`${lines.join('\n')}\n`), Infinity);
        const chunk = decoder.out.take();
        const areText = [...chunk.ends].map((code) => code < 0);
        return { records: plainRecords(chunk), areText, bad, lines: decoder.cursor.lines };
      };
      expect(await decode(true)).toEqual(await decode(false));
    });
  });
});
