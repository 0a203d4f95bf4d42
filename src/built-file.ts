import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

/** The path of a file under dist/, the same from the sources, a bundle or an installed package. */
export function builtFile(name: string): string {
  const manifest = createRequire(import.meta.url).resolve('edgestream/package.json');
  return join(dirname(manifest), 'dist', name);
}
