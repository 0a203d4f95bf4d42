import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Command, InvalidArgumentError, Option } from 'commander';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const CACHE = join(ROOT, '.cache', 'bench');

/** The peers that are taken by the path of a binary, by the name of their flag. */
export const BINARIES = {
  baseline: 'baseline',
  gap: 'GAP tc',
  gbbs: 'GBBS batch-dynamic',
  rmce: 'RMCE',
  'quick-cliques': 'quick-cliques',
  pivotscale: 'PivotScale',
  'pivotscale-one-size': 'PivotScale (one size)',
  kclist: 'kClist',
  pkt: 'PKT',
  acctd: 'AccTD',
  'acctd-converter': "AccTD's converter",
};

function positive(text) {
  if (Number(text) > 0) return Number(text);
  throw new InvalidArgumentError('Expected a number above 0.');
}

function pathOption(name, description) {
  return new Option(`--${name} <path>`, description)
    .env(`BENCH_${name.toUpperCase().replaceAll('-', '_')}`)
    .argParser((path) => resolve(path));
}

export function readSettings(argv) {
  const stamp = new Date().toISOString().slice(0, 19).replaceAll(':', '-');
  const command = new Command('npm run bench --')
    .description('Races whole processes, checks their answers, and prints Markdown tables.')
    .argument('[case...]', 'run the cases whose names start with these (default: all)')
    .option('--list', 'list the cases')
    .option('--runs <n>', 'runs of each contender', (text) => Math.ceil(positive(text)), 3)
    .option('--scale <x>', 'of generated graphs; 1 has 43M edges', positive, 1)
    .option('--limit <seconds>', 'stop any peer after this long, whatever its case says', positive)
    .option('--json <path>', 'raw results', join(CACHE, 'results', `${stamp}.json`))
    .addOption(
      pathOption('inputs', 'where generated inputs are kept').default(join(CACHE, 'inputs')),
    )
    .addOption(
      pathOption('data', 'the public graphs')
        .env('EDGESTREAM_DATA')
        .default(join(ROOT, '../shared/data')),
    )
    .addOption(
      pathOption('generator', 'make-graph.mjs').default(
        join(ROOT, '../shared/tools/make-graph.mjs'),
      ),
    )
    .addOption(
      pathOption('python', 'an interpreter that has the Python peers (default: make one)'),
    );

  const binaryOptions = Object.entries(BINARIES).map(([name, title]) => {
    const option = pathOption(name, `the binary of ${title}`);
    command.addOption(option);
    return [name, option.attributeName()];
  });

  const options = command.parse(argv).opts();
  const binaries = Object.fromEntries(binaryOptions.map(([name, key]) => [name, options[key]]));
  return { ...options, binaries, cases: command.args, scratch: makeScratch() };
}

/** On the project's disk, not in the system's temporary folder, which may be memory. */
function makeScratch() {
  mkdirSync(CACHE, { recursive: true });
  const folder = mkdtempSync(join(CACHE, 'run-'));
  process.on('exit', () => rmSync(folder, { recursive: true, force: true, maxRetries: 3 }));
  return folder;
}
