// SOAK_KILLS lowers the number of kills, and SOAK_SEED changes the steps.
import { afterAll, describe, expect, it } from 'vitest';
import { hasLogrotate, killWhileFollowing } from '../support/kill-while-following.js';

const CONFIGURATIONS = {
  create: 'create',
  compress: 'create, compress',
  delaycompress: 'create, compress, delaycompress',
  dateext: 'create, compress, dateext, dateformat -%Y%m%d-%H%M%S',
  extension: 'create, compress, delaycompress, extension .log',
};

const seed = Number(process.env.SOAK_SEED ?? 2);
const names = Object.keys(CONFIGURATIONS);
const kills = Math.ceil(Number(process.env.SOAK_KILLS ?? 1000) / names.length);

describe(`loses and doubles nothing (seed ${seed})`, () => {
  const results: string[] = [];
  afterAll(() => void process.stdout.write(`${results.join('\n')}\n`));

  it.for(names)(`over ${kills} kills, with %s`, async (name, { skip }) => {
    skip(!hasLogrotate, 'it needs logrotate');
    const options = { kills, seed: seed + names.indexOf(name), directives: CONFIGURATIONS[name] };
    const { records, rotations } = await killWhileFollowing(options);
    expect(rotations).toBeGreaterThan(kills / 10);
    results.push(
      `${name}: ${kills} kills, ${rotations} rotations, ${records} records: every vertex agrees`,
    );
  });
});
