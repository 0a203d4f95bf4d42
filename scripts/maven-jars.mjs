// Pinned jars under .cache/, fetched by Maven on first use.
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const CACHE = fileURLToPath(new URL('../.cache', import.meta.url));
const GOAL = 'org.apache.maven.plugins:maven-dependency-plugin:3.8.1:copy-dependencies';

/** Returns the class path of all that the POM depends on. */
export function classPathOf(name, pomFile) {
  const [jars, stamp, repository] = ['jars', 'pom.xml', 'maven'].map((it) => join(CACHE, name, it));
  const pom = readFileSync(pomFile, 'utf8');
  if (!existsSync(stamp) || readFileSync(stamp, 'utf8') !== pom) {
    console.error(`Fetching jars into .cache/${name}, which takes Maven and Java 17`);
    rmSync(jars, { recursive: true, force: true });
    const places = [`-Dmaven.repo.local=${repository}`, `-DoutputDirectory=${jars}`];
    execFileSync('mvn', ['-q', '-B', '-f', pomFile, ...places, GOAL], { stdio: ['ignore', 2, 2] });
    writeFileSync(stamp, pom);
  }
  return join(jars, '*');
}
