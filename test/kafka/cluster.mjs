// A real Kafka on loopback, and another client than ours to fill it with. Both are fetched into .cache.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { classPathOf } from '../../scripts/maven-jars.mjs';
import { pythonWith } from '../../scripts/python-environment.mjs';

const here = (name) => fileURLToPath(new URL(name, import.meta.url));

export const LOGIN = { user: 'reader', password: 'made-up-s3cret' };

/** Ports that nothing listens on. */
export async function freePorts(count) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, '127.0.0.1'));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

function makeCertificate(folder) {
  const [key, certificate, both] = ['key', 'certificate', 'both'].map((name) =>
    join(folder, `${name}.pem`),
  );
  const subject = ['-subj', '/CN=test broker', '-addext', 'subjectAltName=IP:127.0.0.1'];
  const files = ['-keyout', key, '-out', certificate];
  execFileSync('openssl', ['req', '-x509', '-newkey', 'rsa:2048', '-nodes', ...subject, ...files], {
    stdio: 'ignore',
  });
  fs.writeFileSync(both, Buffer.concat([key, certificate].map((path) => fs.readFileSync(path))));
  return { certificate, both };
}

function settingsOf({ id, folder, ports: [plain, secure], controller, keys }) {
  const listeners = `PLAINTEXT://127.0.0.1:${plain},SASL_SSL://127.0.0.1:${secure}`;
  const login = (module, more = '') =>
    `org.apache.kafka.common.security.${module} required ${more};`;
  const scram = login('scram.ScramLoginModule');
  return {
    'process.roles': id === 1 ? 'broker,controller' : 'broker',
    'node.id': id,
    'controller.quorum.voters': `1@127.0.0.1:${controller}`,
    'controller.listener.names': 'CONTROLLER',
    listeners: id === 1 ? `${listeners},CONTROLLER://127.0.0.1:${controller}` : listeners,
    'advertised.listeners': listeners,
    'listener.security.protocol.map': 'PLAINTEXT:PLAINTEXT,SASL_SSL:SASL_SSL,CONTROLLER:PLAINTEXT',
    'log.dirs': join(folder, `data-${id}`),
    'auto.create.topics.enable': false,
    'offsets.topic.num.partitions': 1,
    'offsets.topic.replication.factor': 1,
    'transaction.state.log.num.partitions': 1,
    'transaction.state.log.replication.factor': 1,
    'transaction.state.log.min.isr': 1,
    'log.cleaner.enable': false,
    // A broker that was killed cannot come back before its session has run out.
    'broker.session.timeout.ms': 4000,
    'broker.heartbeat.interval.ms': 500,
    'ssl.keystore.type': 'PEM',
    'ssl.keystore.location': keys,
    'sasl.enabled.mechanisms': 'PLAIN,SCRAM-SHA-256,SCRAM-SHA-512',
    'listener.name.sasl_ssl.scram-sha-256.sasl.jaas.config': scram,
    'listener.name.sasl_ssl.scram-sha-512.sasl.jaas.config': scram,
    'listener.name.sasl_ssl.plain.sasl.jaas.config': login(
      'plain.PlainLoginModule',
      `user_${LOGIN.user}="${LOGIN.password}"`,
    ),
  };
}

function makeBroker(options, java) {
  const { id, folder, ports } = options;
  const [config, log] = [join(folder, `${id}.properties`), join(folder, `${id}.log`)];
  const lines = Object.entries(settingsOf(options)).map(([name, value]) => `${name}=${value}\n`);
  fs.writeFileSync(config, lines.join(''));
  const users = [256, 512].flatMap((bits) => [
    '--add-scram',
    `SCRAM-SHA-${bits}=[name=${LOGIN.user},password=${LOGIN.password}]`,
  ]);
  const format = [
    'format',
    '-t',
    'edgestream-test-kafkaA',
    '-c',
    config,
    ...(id === 1 ? users : []),
  ];
  execFileSync('java', [...java, 'kafka.tools.StorageTool', ...format], { stdio: 'pipe' });

  let child;
  const kill = () => child?.kill('SIGKILL');
  return {
    address: `127.0.0.1:${ports[0]}`,
    secureAddress: `127.0.0.1:${ports[1]}`,
    async start() {
      const output = fs.openSync(log, 'w');
      child = spawn('java', [...java, 'kafka.Kafka', config], {
        stdio: ['ignore', output, output],
      });
      fs.closeSync(output);
      process.on('exit', kill);
      for (let said = ''; !said.includes('Kafka Server started'); await sleep(100)) {
        said = fs.readFileSync(log, 'utf8');
        if (child.exitCode !== null) throw new Error(`the broker has ended:\n${said.slice(-3000)}`);
      }
    },
    async stop(signal = 'SIGKILL') {
      if (child?.exitCode === null && child.kill(signal)) await once(child, 'exit');
      process.off('exit', kill);
      child = undefined;
    },
  };
}

function startClient(address) {
  const python = pythonWith('kafka-client', ['confluent-kafka==2.16.2']);
  const child = spawn(python, [here('client.py'), address], { stdio: ['pipe', 'pipe', 'inherit'] });
  const answers = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  return {
    /** A method of client.py. */
    async call(method, parameters = {}) {
      child.stdin.write(`${JSON.stringify([method, parameters])}\n`);
      const { result, error } = JSON.parse((await answers.next()).value);
      if (error) throw new Error(error);
      return result;
    },
    stop: () => child.kill('SIGKILL'),
  };
}

/** `javaOptions` suit a short life by default. */
export async function startCluster({ javaOptions = ['-Xmx512m', '-XX:TieredStopAtLevel=1'] } = {}) {
  const java = [...javaOptions, '-XX:+UseSerialGC', '-cp', classPathOf('kafka', here('pom.xml'))];
  const folder = fs.mkdtempSync(join(tmpdir(), 'edgestream-kafka-'));
  const { certificate, both: keys } = makeCertificate(folder);
  const [controller, ...ports] = await freePorts(3);
  const brokers = [];
  async function addBroker(own) {
    const id = brokers.length + 1;
    brokers.push(
      makeBroker({ id, folder, ports: own ?? (await freePorts(2)), controller, keys }, java),
    );
    await brokers.at(-1).start();
    return brokers.at(-1);
  }
  const broker = await addBroker(ports);
  const client = startClient(broker.address);
  return {
    broker,
    addBroker,
    certificate,
    call: client.call,
    async stop() {
      client.stop();
      await Promise.all(brokers.map((each) => each.stop()));
      fs.rmSync(folder, { recursive: true, force: true });
    },
  };
}
