// Bundles the program, the library and the worker threads into dist/. `--types` adds declarations.
import { execFileSync } from 'node:child_process';
import { chmodSync, readFileSync, readdirSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, join } from 'node:path';
import { build } from 'esbuild';

const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
const filesIn = (folder, suffix) =>
  readdirSync(folder, { recursive: true })
    .filter((name) => name.endsWith(suffix))
    .sort()
    .map((name) => join(folder, name));

const common = {
  bundle: true,
  platform: 'node',
  format: 'esm',
  target: 'node20',
  outdir: 'dist',
  // Bundling turns constants into variables, which hot loops would reload. This inlines them.
  minifySyntax: true,
};

rmSync('dist', { recursive: true, force: true });

// Parts with a tool chain of their own (WebAssembly, the page, the Spark bundle).
for (const step of filesIn('scripts', '.build.mjs')) await import(`../${step}`);

const workers = filesIn('src', '.worker.ts').map((file) => ({
  in: file,
  out: `workers/${basename(file, '.worker.ts')}`,
}));

await Promise.all([
  // RxJS is hundreds of small files: inlining the few we use takes a large part off start-up.
  build({
    ...common,
    entryPoints: [{ in: 'src/cli/main.ts', out: 'cli' }],
    splitting: true,
    chunkNames: 'cli/[name]-[hash]',
    external: Object.keys(dependencies).filter((name) => name !== 'rxjs'),
    alias: { rxjs: './node_modules/rxjs/dist/esm/index.js' },
  }),
  build({
    ...common,
    entryPoints: [{ in: 'src/index.ts', out: 'index' }, ...workers],
    splitting: true,
    chunkNames: 'library/[name]-[hash]',
    packages: 'external',
  }),
]);
chmodSync('dist/cli.js', 0o755);

if (process.argv.includes('--types')) {
  const compiler = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  execFileSync(process.execPath, [compiler], { stdio: 'inherit' });
}
