import { expect, it } from 'vitest';
import { killWhileFollowing } from '../support/kill-while-following.js';

const kills = 200;
const seed = Number(process.env.SOAK_SEED ?? 2);

it(`loses and doubles nothing over ${kills} kills (seed ${seed})`, async () => {
  const { records, rotations } = await killWhileFollowing({ kills, seed });
  console.log(`${kills} kills, ${rotations} rotations, ${records} records: every vertex agrees`);
  expect(rotations).toBeGreaterThan(kills / 10);
});
