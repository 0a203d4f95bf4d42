// `npm run test:spark`: installs Spark if need be, then runs the tests that need it.
import { spawnSync } from 'node:child_process';
import { pythonWithSpark } from './python-environment.mjs';

if (
  spawnSync(process.env.JAVA_HOME ? `${process.env.JAVA_HOME}/bin/java` : 'java', ['-version'])
    .error
) {
  console.error('Spark needs Java 17 or 21. On Debian: apt-get install openjdk-17-jre-headless');
  process.exit(1);
}
pythonWithSpark();

// Two clusters at once would only fight over the cores.
const vitest = [
  'node_modules/vitest/vitest.mjs',
  'run',
  '--project',
  'spark',
  '--no-file-parallelism',
];
const { status } = spawnSync(process.execPath, [...vitest, ...process.argv.slice(2)], {
  stdio: 'inherit',
  // These JVMs end before the optimizing compiler could pay for itself.
  env: { JAVA_TOOL_OPTIONS: '-XX:TieredStopAtLevel=1', ...process.env },
});
process.exit(status ?? 1);
