// The transcripts of the README and of docs/tour.md.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { until } from '../support/program.js';
import { readerShell } from './reader-shell.js';

/** The commands of a page's `console` blocks, each with the lines that are shown after it. */
function stepsOf(page: string) {
  return [...page.matchAll(/```console\n(.*?)```/gs)]
    .flatMap(([, block]) => block.split(/^\$ /m).slice(1))
    .map((step) => /^(.*?[^\\])\n(.*)$/s.exec(step))
    .map(([, command, shown]) => ({ command, shown }));
}

async function expectTranscript(shell, steps) {
  expect(steps).not.toEqual([]);
  for (const { command, shown } of steps) {
    const running = shell.start(command);
    expect([await running.exitCode, running.output], command).toEqual([0, shown]);
  }
}

it("the README's commands print what it shows", () =>
  expectTranscript(readerShell({ isTerminal: true }), stepsOf(readFileSync('README.md', 'utf8'))));

it('the tour goes as it says', async () => {
  const page = readFileSync('docs/tour.md', 'utf8');
  const shell = readerShell({ isTerminal: true });
  const steps = stepsOf(page);
  const following = steps.findIndex(({ command }) => command.includes('--follow'));
  await expectTranscript(shell, steps.slice(0, following));
  expect(readFileSync(join(shell.cwd, 'suggestions.parquet'), 'latin1')).toMatch(/^PAR1/);

  // The page's port may be taken here.
  const { command, shown } = steps[following];
  const follower = shell.start(command.replace('8080', '0'));
  const hasPrinted = (lines) => follower.isOver || follower.output.split('\n').length > lines;
  await until(() => hasPrinted(1));
  const { href, port } = new URL(/http\S+/.exec(follower.output)[0]);
  await expectTranscript(shell, steps.slice(following + 1));
  await until(() => hasPrinted(2));

  expect(await (await fetch(href)).text()).toContain('Latest matches');
  await until(async () => (await (await fetch(`${href}api/status`)).json()).records === 452);
  follower.child.kill('SIGINT');
  expect(await follower.exitCode).toBe(0);
  const [, alert] = /```text\n(.*?)```/s.exec(page);
  expect(follower.output).toBe(shown.replace('8080', port) + alert);
});
