import { existsSync } from 'node:fs';
import { delimiter, resolve } from 'node:path';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';

const NAMES = [process.env.CHROMIUM, 'chromium', 'chromium-browser', 'google-chrome'];
const PATIENCE_MS = 60_000;

function findChromium() {
  const folders = process.env.PATH.split(delimiter);
  const paths = NAMES.filter(Boolean).flatMap((name) => folders.map((at) => resolve(at, name)));
  const found = paths.find((path) => existsSync(path));
  if (!found) throw new Error('Chromium was not found: run scripts/chromium.sh, or set CHROMIUM');
  return found;
}

let browser;
beforeAll(async () => {
  const args = ['--disable-gpu', '--disable-quic', '--disable-sync'];
  browser = await chromium.launch({ executablePath: findChromium(), args });
});
afterAll(() => browser?.close());

/** Opens the page. A script error, a dialog or a request to any other server fails the test. */
export async function openPage(url: string, options = {}) {
  const page = await browser.newPage({ viewport: { width: 1360, height: 1000 }, ...options });
  page.setDefaultTimeout(PATIENCE_MS);
  const faults = [];
  page.on('pageerror', (error) => faults.push(error.stack));
  page.on('dialog', (dialog) => faults.push(`dialog: ${dialog.message()}`));
  page.on('console', (message) => {
    if (message.text().includes('Content Security Policy')) faults.push(message.text());
  });
  page.on('request', (request) => {
    if (new URL(request.url()).origin !== new URL(url).origin) faults.push(request.url());
  });
  onTestFinished(async () => {
    await page.close();
    expect(faults).toEqual([]);
  });
  await page.goto(url);

  const poll = (read) => expect.poll(read, { timeout: PATIENCE_MS });
  return {
    page,
    poll,
    text: (selector) => poll(() => page.locator(selector).textContent()),
    texts: (selector) => poll(() => page.locator(selector).allTextContents()),
    async picture(name) {
      await page.evaluate(() => scrollTo({ top: 0, behavior: 'instant' }));
      await page.screenshot({ path: `.cache/screenshots/${name}.png`, fullPage: true });
    },

    async lookUp(id) {
      await page.getByLabel('Vertex id').fill(id);
      await page.getByRole('button', { name: 'Look up' }).click();
    },

    /** How many pixels of a chart are coloured: its data, not its grey grid and labels. */
    ink: (card) =>
      page.locator(`#${card} canvas`).evaluate((canvas) => {
        const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
        let count = 0;
        for (let i = 0; i < data.length; i += 4) {
          const channels = data.subarray(i, i + 3);
          if (data[i + 3] > 128 && Math.max(...channels) - Math.min(...channels) > 80) count++;
        }
        return count;
      }),
  };
}
