// What `stream spark` ships to a cluster: the kernels as one self-contained file, and the driver.
import { copyFileSync, readFileSync } from 'node:fs';
import { build } from 'esbuild';

// The kernels inline WebAssembly, which must be built first.
import './wasm.build.mjs';

/** The readers load some packages on demand by `createRequire`, which a bundler cannot follow. */
const bundleLateRequires = {
  name: 'bundle late requires',
  setup: (bundler) =>
    bundler.onLoad({ filter: /src[\\/]input[\\/].*\.ts$/ }, ({ path }) => ({
      contents: readFileSync(path, 'utf8').replaceAll('createRequire(import.meta.url)', 'require'),
      loader: 'ts',
    })),
};

await build({
  entryPoints: ['src/spark/task/main.ts'],
  outfile: 'dist/spark/edgestream-task.cjs',
  bundle: true,
  platform: 'node',
  format: 'cjs',
  // Older than we support, so that an old Node gets far enough to say so.
  target: 'node14',
  // Every task starts a process, and pays for parsing this file.
  minifyWhitespace: true,
  // Arrow files are refused before any task runs.
  external: ['@uwdata/flechette'],
  plugins: [bundleLateRequires],
});
for (const name of ['driver.py', 'executors.py', 'storage.py', 'Storage.java']) {
  copyFileSync(`src/spark/${name}`, `dist/spark/${name}`);
}
