import fc from 'fast-check';
import { expect, it } from 'vitest';
import { EndsRing, giveBack } from '../../src/input/ends-ring.js';

it('keeps what is lent until it or a later array has been given back', () => {
  const steps = fc.array(fc.record({ pairs: fc.nat(12), returned: fc.nat(2) }), { size: 'large' });
  fc.assert(
    fc.property(fc.integer({ min: 8, max: 400 }), steps, (bytes, steps) => {
      const ring = new EndsRing(bytes);
      const lent = [];
      for (const [serial, { pairs, returned }] of steps.entries()) {
        const original = Int32Array.from({ length: 2 * pairs }, (_, i) => 100 * serial + i);
        const copy = ring.copy(original);
        expect([...copy]).toEqual([...original]);
        if (ring.holds(copy)) lent.push({ original, copy });
        expect(lent.map(({ copy }) => copy.join())).toEqual(lent.map((it) => it.original.join()));
        const last = lent.splice(0, returned).at(-1);
        if (last) giveBack(last.copy);
      }
    }),
    { seed: 14, numRuns: 150 },
  );
});

it('uses its room again, and copies as usual while it is full', () => {
  const ring = new EndsRing(800);
  const ends = new Int32Array(60);
  const copies = Array.from({ length: 4 }, () => ring.copy(ends));
  expect(copies.map((copy) => ring.holds(copy))).toEqual([true, true, true, false]);
  giveBack(copies[2]);
  for (let turn = 0; turn < 20; turn++) {
    const copy = ring.copy(ends);
    expect(ring.holds(copy)).toBe(true);
    giveBack(copy);
  }
});
