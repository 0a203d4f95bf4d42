// The command and the bundle, as far as they go without Spark.
import { spawnSync } from 'node:child_process';
import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { builtFile } from '../../src/built-file.js';
import { explainFailure } from '../../src/spark/explain-failure.js';
import { run, scratch } from '../support/program.js';

describe('the command', () => {
  const NO_PYTHON = { PYSPARK_DRIVER_PYTHON: 'no-such-python', SPARK_HOME: undefined };
  const spark = (args, env = {}) =>
    run(['spark', ...args, '--master', 'local'], { env: { ...NO_PYTHON, ...env } });

  test.each([
    [['vertices', 'e', '--op-column', '3'], '--op-column is not available on Spark'],
    [['vertices', 'e', '--by', 'degree'], '--by needs --top'],
    [['links', 'e', '--score', 'preferential-attachment'], 'not available on Spark'],
    [['clustering', 'e', '--conf', 'oops'], 'KEY=VALUE'],
  ])('refuses %j before it starts Spark', async (args, cause) => {
    expect(await spark(args)).toMatchObject({ code: 2, stderr: expect.stringContaining(cause) });
  });

  test('says what to install', async () => {
    expect(await spark(['clustering', 'e'])).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('Install Python'),
    });
    expect((await spark(['clustering', 'e'], { SPARK_HOME: scratch() })).stderr).toContain(
      'pip install pyspark',
    );
  });
});

describe('the bundle', () => {
  function frame(partition, payload = Buffer.alloc(0)) {
    return Buffer.concat([Buffer.from(Int32Array.of(partition, payload.length).buffer), payload]);
  }

  // A triangle of the ids 1, 2 and 3, each of degree 2.
  const step = { name: 'countCliques', params: { homes: 1 }, partition: 0 };
  const edges = Buffer.of(2, ...[2, 2, 4, 2], ...[4, 2, 6, 2], ...[2, 2, 6, 2]);
  const input = Buffer.concat([frame(0, Buffer.from(JSON.stringify(step))), frame(0, edges)]);

  function runAlone(input) {
    const bundle = join(scratch(), 'task.cjs');
    copyFileSync(builtFile('spark/edgestream-task.cjs'), bundle);
    return spawnSync(process.execPath, [bundle], { input, encoding: 'latin1' });
  }

  test('needs no other file', () => {
    expect(runAlone(Buffer.concat([input, frame(-1)]))).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('[[3,"1"]]'),
    });
  });

  test('fails on input that was cut off', () => {
    expect(runAlone(input)).toMatchObject({
      status: 1,
      stdout: expect.stringContaining('stopped before the end'),
    });
  });
});

test.each([
  ['', "ModuleNotFoundError: No module named 'pyspark'", 'pip install pyspark'],
  [
    'java.io.IOException: Cannot run program "python3": error=2',
    '',
    'Install Python on every executor',
  ],
  [
    'Master removed our application: FAILED',
    '',
    'Install Java 17 or 21 and Spark 4 on every worker',
  ],
  ['RuntimeError: edgestream task failed: Node ended with signal 9. ', '', 'Lower --task-edges'],
  [
    'An error occurred\n: java.net.UnknownHostException: nn\n\tat x.y',
    'Cannot run program "node"',
    'UnknownHostException: nn',
  ],
])('explains %j %j', (error, log, advice) => {
  expect(explainFailure(error, log, { master: 'local', node: 'node' })).toContain(advice);
});
