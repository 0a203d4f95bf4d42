import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, readdirSync, symlinkSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { expect, it } from 'vitest';
import { scratch } from '../support/program.js';

const page = readFileSync('docs/library.md', 'utf8');
const examples = [...page.matchAll(/```js\n(.*?)```\s+```text\n(.*?)```/gs)];

it('every example of the library has its output beside it', () => {
  expect(examples.length).toBeGreaterThan(0);
  expect(examples.length).toBe(page.match(/```js\n/g).length);
});

it.each(examples.map(([, code, output], i) => [i + 1, code, output]))(
  'library example %i prints what the page says',
  (_, code, output) => {
    const cwd = scratch({ 'example.mjs': code });
    mkdirSync(join(cwd, 'node_modules'));
    symlinkSync(resolve('.'), join(cwd, 'node_modules/edgestream'));
    symlinkSync(resolve('node_modules/rxjs'), join(cwd, 'node_modules/rxjs'));
    symlinkSync(resolve('samples'), join(cwd, 'samples'));
    expect(execFileSync(process.execPath, ['example.mjs'], { cwd, encoding: 'utf8' })).toBe(output);
  },
);

const anchorsIn = (path) =>
  [...readFileSync(path, 'utf8').matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

it('the docs link only to files and headings that exist', () => {
  const pages = ['README.md', ...readdirSync('docs').map((name) => `docs/${name}`)];
  const links = pages
    .filter((path) => path.endsWith('.md'))
    .flatMap((path) =>
      [...readFileSync(path, 'utf8').matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)/g)].map(
        ([, target, anchor]) => ({
          path,
          file: target ? join(dirname(path), target) : path,
          anchor,
        }),
      ),
    );
  expect(links.length).toBeGreaterThan(10);
  expect(
    links.filter(
      ({ file, anchor }) => !existsSync(file) || (anchor && !anchorsIn(file).includes(anchor)),
    ),
  ).toEqual([]);
});
