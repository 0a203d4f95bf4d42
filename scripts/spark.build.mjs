// What `stream spark` ships to a cluster: the kernels as one self-contained file, and the driver.
import { copyFileSync } from 'node:fs';
import { build } from 'esbuild';

// The kernels inline WebAssembly, which must be built first.
import './wasm.build.mjs';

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
  // Only code pages other than UTF-8 need it, and executors never get those.
  define: { 'import.meta.url': '""' },
});
copyFileSync('src/spark/driver.py', 'dist/spark/driver.py');
