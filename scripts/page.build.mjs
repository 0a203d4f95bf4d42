// Bundles the dashboard into dist/page/, with the licence of each library that ends up in it.
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';

const SOURCE = 'src/server/page';
const OUT = 'dist/page';

const { metafile } = await build({
  entryPoints: [
    { in: `${SOURCE}/main.ts`, out: 'dashboard' },
    { in: `${SOURCE}/styles/index.css`, out: 'dashboard' },
  ],
  outdir: OUT,
  bundle: true,
  minify: true,
  format: 'esm',
  target: 'es2022',
  metafile: true,
});

for (const [file, { inputs }] of Object.entries(metafile.outputs)) {
  const libraries = Object.keys(inputs).map((path) => /^.*node_modules\/[^/]+/.exec(path)?.[0]);
  const notices = [...new Set(libraries)].filter(Boolean).map((folder) => {
    const { name, version } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
    return `/*! ${name} ${version}\n\n${readFileSync(`${folder}/LICENSE`, 'utf8').trim()}\n*/\n`;
  });
  writeFileSync(file, readFileSync(file, 'utf8') + notices.join(''));
}

for (const name of ['index.html', 'icon.svg']) copyFileSync(`${SOURCE}/${name}`, `${OUT}/${name}`);
