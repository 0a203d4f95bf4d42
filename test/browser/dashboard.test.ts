// The dashboard in real Chromium. Pictures are left in .cache/screenshots/.
import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { linesOf, startServing } from '../server/support.js';
import { NaiveGraph } from '../support/naive-graph.js';
import { run, scratch, until } from '../support/program.js';
import { madeUpNetwork } from './made-up-network.js';
import { openPage } from './support.js';

const CHARTS = ['edges', 'triangles', 'clustering', 'degree', 'by-degree'].map((n) => `${n}-chart`);
const whole = (count) => count.toLocaleString('en');

async function follow(text: string, ...flags: string[]) {
  const cwd = scratch({ 'network.txt': text });
  const args = ['ingest', 'network.txt', '--follow', '--serve', '0', ...flags];
  const append = (more) => appendFileSync(join(cwd, 'network.txt'), more);
  return { cwd, append, ...(await startServing(args, { cwd })) };
}

test('it follows a file from empty, and explains a vertex', async () => {
  const { url, append, json } = await follow('');
  const { page, poll, text, texts, ink, lookUp, picture } = await openPage(url);
  await text('#records').toBe('0');
  await text('#state').toBe('Waiting for input');
  await text('#edges-chart .empty:visible').toBe('No records yet');
  expect(await page.locator('#matches').isVisible()).toBe(false);
  await picture('empty');

  const pairs = madeUpNetwork(12_000);
  const step = Math.ceil(pairs.length / 40);
  const paces = [];
  for (let sent = 0; sent < pairs.length; sent += step) {
    append(linesOf(pairs.slice(sent, sent + step)));
    const records = Math.min(sent + step, pairs.length);
    await text('#records').toBe(whole(records));
    paces.push(await page.locator('.masthead').innerText());
  }
  expect(paces).toContainEqual(expect.stringMatching(/records\/s\s+Live/));

  const naive = new NaiveGraph(pairs);
  const figures = naive.figures();
  await text('#edges').toBe(whole(figures.edges));
  await text('#triangles').toBe(whole(figures.triangles));
  await text('#clustering').toBe(figures.averageClustering.toFixed(4));
  await text('#structure-note').toBe(`as of ${whole(pairs.length)} records`);
  for (const card of CHARTS) expect(await ink(card), card).toBeGreaterThan(100);

  const ranked = naive.rows().sort((a, b) => b.triangles - a.triangles);
  await texts('#top .vertex').toEqual(ranked.slice(0, 6).map((row) => row.vertex));

  const { vertex, degree } = ranked.find((row) => row.degree < 45 && row.clustering < 0.13);
  await lookUp(vertex);
  await text('#subject-facts').toContain(`${degree} neighbours`);
  await poll(() => page.locator('#drawing circle').count()).toBe(degree + 1);
  const links = await json(`/api/links?score=adamic-adar&top=5&vertex=${vertex}`);
  await texts('#links .vertex').toEqual(links.map((link) => link.v));
  await texts('#cliques li:first-child .vertex').toContain(vertex);

  await page.getByRole('heading', { name: 'edgestream' }).click();
  await picture('light');
  await page.emulateMedia({ colorScheme: 'dark' });
  await picture('dark');

  await page.locator('#links .vertex').first().click();
  await text('#subject').toBe(links[0].v);
  await page.goBack();
  await text('#subject').toBe(vertex);

  await page.getByLabel('Link score').selectOption('common-neighbors');
  await text('#links tbody tr:first-child td:last-child').toMatch(/^\d+$/);
  await page.getByLabel('Rank the vertices by').selectOption('clustering');
  await text('#top tbody tr:first-child td:last-child').toBe('1.0000');
  await page.getByLabel('Horizontal axis').selectOption('at');
  await poll(() => ink('edges-chart')).toBeGreaterThan(100);
  await page.locator('#edges-chart .u-over').hover();
  await text('#edges-chart .legend').toMatch(/\d:\d\d/);

  await page.setViewportSize({ width: 380, height: 800 });
  await poll(() => page.evaluate(() => document.documentElement.scrollWidth)).toBe(380);
  await picture('narrow');
});

test('ids are shown as text', async () => {
  const ids = ['<img/src=x/onerror=alert(1)>', '</text><b>x', '&amp;', "a/b?c#d%'", '..'];
  ids.push('w'.repeat(200));
  const clique = ids.flatMap((u, i) => ids.slice(0, i).map((v) => [u, v]));
  const { url } = await follow(linesOf([['1', '2'], ...clique, [ids[1], '<i>far</i>']]));
  const { page, poll, text, texts, lookUp, picture } = await openPage(url);

  await texts('#top .vertex').toEqual(ids.toSorted());
  for (const id of ids.toReversed()) {
    await lookUp(id);
    await text('#subject').toBe(id);
    await poll(() => page.locator('#drawing .centre').getAttribute('data-vertex')).toBe(id);
    await texts('#cliques .vertex').toEqual(ids.toSorted());
  }
  await texts('#links .vertex').toEqual(['<i>far</i>']);
  await picture('odd-ids');
  expect(await page.locator('main img, .vertex *, #subject *, #drawing b').count()).toBe(0);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(1360);

  await lookUp('<b>nobody</b>');
  await text('#drawing').toContain('no vertex "<b>nobody</b>"');
});

test('it says when the server is gone, and picks up the checkpoint with its history', async () => {
  const pairs = madeUpNetwork(500);
  const live = await follow(linesOf(pairs), '--emit-every', '100');
  const { page, poll, text, ink, picture } = await openPage(live.url, { colorScheme: 'dark' });
  await text('#records').toBe(whole(pairs.length));
  await text('#cliques-note').toContain('maximal cliques');
  const history = await live.json('/api/history');
  expect(history.length).toBeGreaterThan(10);

  live.program.child.kill('SIGINT');
  await live.program.ended;
  await text('#state').toBe('Disconnected');
  await text('#banner:visible').toContain('not answering');
  await text('#records').toBe(whole(pairs.length));
  await picture('disconnected');

  const { cwd } = live;
  const args = ['serve', 'network.txt.db', '--port', new URL(live.url).port];
  const stored = await startServing(args, { cwd });
  await text('#state').toBe('Checkpoint');
  await text('#pace').toMatch(/saved \d+ s ago/);
  expect(await page.locator('#banner').isVisible()).toBe(false);
  expect(await stored.json('/api/history')).toEqual(history);

  live.append('new-1 new-2\n');
  await run(['ingest', 'network.txt'], { cwd });
  await text('#structure-note').toBe(`as of ${whole(pairs.length + 1)} records`);
  await page.reload();
  await poll(() => ink('triangles-chart')).toBeGreaterThan(100);
});

test('the token leaves the address bar, and it and the theme outlast a reload', async () => {
  const { url, cwd, program } = await follow('a b\n', '--token', 'open-sesame');
  const { page, text } = await openPage(url);
  const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
  await text('#edges').toBe('1');
  expect(page.url()).not.toContain('open-sesame');

  const light = await background();
  await page.getByLabel('Switch between light and dark').click();
  const dark = await background();
  expect(dark).not.toBe(light);
  await page.reload();
  await text('#edges').toBe('1');
  expect(await background()).toBe(dark);

  program.child.kill('SIGINT');
  await program.ended;
  const args = ['serve', 'network.txt.db', '--port', new URL(url).port];
  await startServing(args, { cwd, env: { EDGESTREAM_TOKEN: 'another' } });
  await text('#banner').toContain('the token is missing or wrong');
});

test('it shows the window and the late records, live and from a checkpoint', async () => {
  const rows = (time) => madeUpNetwork(300).map(([u, v]) => `${u},${v},${time}\n`);
  const late = `${whole(rows(0).length)} late`;
  const live = await follow(`source,target,time\n${rows(1.7e9).join('')}`, '--window', '30d');
  const { text, picture } = await openPage(live.url);
  await text('#window').toBe('window: 30d');
  await text('#late').toBe('0 late');
  live.append(rows(1.6e9).join(''));
  await text('#late.alarming').toBe(late);
  await picture('window');

  // The page shows a record at once, but it is saved only when the input has paused and is reported.
  await until(() => live.program.rows.at(-1)?.late > 0);
  const { url } = await startServing(['serve', 'network.txt.db', '--port', '0'], { cwd: live.cwd });
  const stored = await openPage(url);
  await stored.text('#window').toBe('window: 30d');
  await stored.text('#late').toBe(late);
});

test('it lists the latest matches of --when, and each opens its vertices', async () => {
  const pairs = madeUpNetwork(2000);
  const { url, append } = await follow('', '--when', 'commonNeighbors>=3', '--when', 'change=add');
  const { page, poll, text, texts, picture } = await openPage(url);
  await text('#matches-note').toBe('commonNeighbors>=3 and change=add');
  await text('#matches').toBe('No record has matched yet');

  const odd = '<img/src=x/onerror=alert(1)>';
  append(
    linesOf([
      ...pairs,
      ...['a', 'b', 'c'].flatMap((w) => [
        [odd, w],
        ['z', w],
      ]),
      [odd, 'z'],
    ]),
  );
  const newest = '#matches tbody tr:first-child';
  await texts(`${newest} .vertex`).toEqual([odd, 'z']);
  await texts(`${newest} td:not(:first-child)`).toEqual([
    whole(pairs.length + 7),
    'add',
    '3',
    '1.0000',
    '3',
    '3',
  ]);
  await page.locator(`${newest} .vertex`).first().click();
  await text('#subject').toBe(odd);
  await text('#subject-facts').toContain('4 neighbours');
  await picture('matches');

  await page.reload();
  await poll(() => page.locator('#matches tbody tr').count()).toBe(8);
  await page.setViewportSize({ width: 380, height: 800 });
  await poll(() => page.evaluate(() => document.documentElement.scrollWidth)).toBe(380);
});
