// An S3 server of our own on loopback (moto), with one bucket, and the settings that lead Spark to it.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { classPathOf } from '../../scripts/maven-jars.mjs';
import { pythonWith } from '../../scripts/python-environment.mjs';
import { TIED_TO_US } from './standalone.mjs';

const BUCKET = 'graphs';
const REGION = 'us-east-1';
const KEY = 'made-up';

/** moto checks no signature, but takes a request without one for a stranger's. */
const HEADERS = {
  authorization: `AWS4-HMAC-SHA256 Credential=${KEY}/20240101/${REGION}/s3/aws4_request`,
  'content-type': 'application/octet-stream',
};

/** With the endpoint, the region and the key all fixed, no default provider is ever asked. */
function settingsFor(endpoint: string) {
  const jars = classPathOf('s3a', fileURLToPath(new URL('pom.xml', import.meta.url)));
  const s3a = {
    endpoint,
    'endpoint.region': REGION,
    'path.style.access': 'true',
    'aws.credentials.provider': 'org.apache.hadoop.fs.s3a.SimpleAWSCredentialsProvider',
    'access.key': KEY,
    'secret.key': KEY,
  };
  return {
    'spark.driver.extraClassPath': jars,
    'spark.executor.extraClassPath': jars,
    ...Object.fromEntries(
      Object.entries(s3a).map(([name, value]) => [`spark.hadoop.fs.s3a.${name}`, value]),
    ),
  };
}

/** `stop` must be called. */
export async function startS3() {
  const python = pythonWith('moto', ['moto[s3]==5.2.5', 'flask==3.1.2', 'flask-cors==6.0.1']);
  const command = [python, '-m', 'moto.server', '--host', '127.0.0.1', '--port', '0'];
  const server = spawn('sh', ['-c', TIED_TO_US, 'sh', ...command], {
    stdio: ['ignore', 'ignore', 'pipe', 'pipe'],
    detached: true,
  });
  const endpoint = await new Promise<string>((resolve, reject) => {
    const log = [];
    createInterface({ input: server.stderr }).on('line', (line) => {
      log.push(line);
      const [address] = /http:\/\/127\.0\.0\.1:\d+/.exec(line) ?? [];
      if (address) resolve(address);
    });
    server.on('exit', () => reject(new Error(`moto ended:\n${log.slice(-20).join('\n')}`)));
  });

  async function request(method, path, body?) {
    const response = await fetch(`${endpoint}/${BUCKET}${path}`, {
      method,
      body,
      headers: HEADERS,
    });
    if (!response.ok) throw new Error(`${method} ${path}: ${await response.text()}`);
    return response.text();
  }
  const pathOf = (key) => `/${key.split('/').map(encodeURIComponent).join('/')}`;

  await request('PUT', '');
  return {
    uri: `s3a://${BUCKET}`,
    settings: settingsFor(endpoint),
    put: (key, content) => request('PUT', pathOf(key), content),
    get: (key) => request('GET', pathOf(key)),
    /** In order, and without the markers of folders. */
    async keys(prefix) {
      const listing = await request('GET', `?list-type=2&prefix=${prefix}`);
      return Array.from(listing.matchAll(/<Key>([^<]*[^/<])<\/Key>/g), ([, key]) => key);
    },
    async stop() {
      server.stdio[3].destroy();
      await once(server, 'exit');
    },
  };
}
