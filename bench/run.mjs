// Runs the cases in bench/cases. The tables go to stdout as Markdown, progress to stderr.
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { Bench, Skipped } from './harness/bench.mjs';
import { describeMachine, renderReport } from './harness/report.mjs';
import { readSettings } from './harness/settings.mjs';

async function findCases() {
  const folder = new URL('cases/', import.meta.url);
  const files = readdirSync(folder).filter((name) => name.endsWith('.mjs'));
  const modules = await Promise.all(files.sort().map((name) => import(new URL(name, folder))));
  return modules.flatMap((module) => module.default);
}

function selectCases(cases, prefixes) {
  if (prefixes.length === 0) return cases;
  const selected = prefixes.flatMap((prefix) => {
    const matches = cases.filter(({ name }) => name.startsWith(prefix));
    if (matches.length > 0) return matches;
    console.error(`bench: no case starts with "${prefix}" (--list shows them all)`);
    process.exit(2);
  });
  return [...new Set(selected)];
}

async function runCase({ name, title, run }, settings) {
  console.error(`${name}: ${title}`);
  const bench = new Bench(settings);
  const result = { name, title, ...bench.findings };
  try {
    await run(bench);
  } catch (error) {
    result[error instanceof Skipped ? 'skipped' : 'error'] = error.message;
    console.error(`  ${error instanceof Skipped ? `skipped: ${error.message}` : error.stack}`);
  }
  return result;
}

const settings = readSettings(process.argv);
const cases = selectCases(await findCases(), settings.cases);

if (settings.list) {
  for (const { name, title } of cases) console.log(`${name.padEnd(32)} ${title}`);
} else {
  const { runs, scale } = settings;
  const results = { machine: describeMachine(), runs, scale, cases: [] };
  mkdirSync(dirname(settings.json), { recursive: true });
  for (const benchCase of cases) {
    results.cases.push(await runCase(benchCase, settings));
    // Saved after every case, so that an interrupted run keeps what it measured.
    writeFileSync(settings.json, `${JSON.stringify(results, null, 1)}\n`);
    writeFileSync(`${settings.json.replace(/\.json$/, '')}.md`, renderReport(results));
  }
  process.stdout.write(renderReport(results));
  console.error(`raw results: ${settings.json}`);
  // A missed target is a result. A wrong answer or a crash is a failure.
  if (results.cases.some(({ error }) => error)) process.exitCode = 1;
}
