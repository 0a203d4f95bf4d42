// A standalone Spark master and its workers, all on loopback. The benchmark uses it too.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { pythonWithSpark } from '../../scripts/python-environment.mjs';

const LOOPBACK = '127.0.0.1';

/**
 * A daemon leads a process group of its own, which holds its executors too. The group is killed
 * when our pipe to it closes, so nothing is left behind even if we are killed.
 */
export const TIED_TO_US = '(read _ <&3; kill -9 0) 2>/dev/null & exec "$@"';

/** What a program needs in its environment to use the pinned Spark, and no other. */
export function sparkEnvironment() {
  const python = pythonWithSpark();
  const find =
    'from importlib.util import find_spec; print(find_spec("pyspark").submodule_search_locations[0])';
  return {
    SPARK_HOME: execFileSync(python, ['-c', find], { encoding: 'utf8' }).trim(),
    PYSPARK_PYTHON: python,
    PYSPARK_DRIVER_PYTHON: python,
    SPARK_LOCAL_IP: LOOPBACK,
  };
}

/** `cores` is for each worker. `stop` must be called. */
export async function startCluster({ workers = 2, cores = 1, memory = '1g' } = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'edgestream-spark-'));
  const env = sparkEnvironment();
  const daemons = [];

  async function stop() {
    const running = daemons.filter((daemon) => daemon.exitCode === null && !daemon.signalCode);
    for (const daemon of daemons) daemon.stdio[3].destroy();
    await Promise.all(running.map((daemon) => once(daemon, 'exit')));
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  }

  /** Resolves with the match once the daemon has logged `ready`. */
  function start(name, args, ready) {
    const places = ['--host', LOOPBACK, '--port', '0', '--webui-port', '0'];
    const command = [join(env.SPARK_HOME, 'bin', 'spark-class'), `org.apache.spark.deploy.${name}`];
    const daemon = spawn('sh', ['-c', TIED_TO_US, 'sh', ...command, ...places, ...args], {
      env: {
        ...process.env,
        ...env,
        SPARK_LOCAL_DIRS: folder,
        SPARK_DAEMON_JAVA_OPTS: '-Dspark.master.rest.enabled=false -XX:TieredStopAtLevel=1',
      },
      stdio: ['ignore', 'ignore', 'pipe', 'pipe'],
      detached: true,
    });
    daemons.push(daemon);
    return new Promise((resolve, reject) => {
      const log = [];
      createInterface({ input: daemon.stderr }).on('line', (line) => {
        log.push(line);
        if (ready.test(line)) resolve(ready.exec(line));
      });
      daemon.on('error', reject);
      daemon.on('exit', () => reject(new Error(`${name} ended:\n${log.slice(-20).join('\n')}`)));
    });
  }

  try {
    const [, master] = await start('master.Master', [], /Starting Spark master at (\S+)/);
    const startWorker = (_, index) => {
      const room = [
        '--cores',
        String(cores),
        '--memory',
        memory,
        '--work-dir',
        join(folder, `worker-${index}`),
      ];
      return start('worker.Worker', [...room, master], /Successfully registered with master/);
    };
    await Promise.all(Array.from({ length: workers }, startWorker));
    const settings = {
      'spark.driver.host': LOOPBACK,
      'spark.ui.enabled': 'false',
      'spark.executor.memory': memory,
    };
    const conf = Object.entries(settings).flatMap(([key, value]) => ['--conf', `${key}=${value}`]);
    return {
      master,
      settings,
      args: ['--master', master, ...conf],
      env,
      workerPids: daemons.slice(1).map(({ pid }) => pid),
      stop,
    };
  } catch (error) {
    await stop();
    throw error;
  }
}
