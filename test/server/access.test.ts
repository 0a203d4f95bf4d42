import { hostname } from 'node:os';
import { expect, test } from 'vitest';
import { accessPolicy } from '../../src/server/access.js';
import { liveGraph, serve } from './support.js';

const PATHS = ['/', '/dashboard.js', '/api/status', '/api/vertices/1', '/api/events', '/metrics'];

test('it listens on 127.0.0.1 and is read-only', async () => {
  const { url, request } = await serve(liveGraph());
  expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
  for (const method of ['POST', 'PUT', 'PATCH', 'DELETE']) {
    const response = await request('/api/status', { method });
    expect([response.status, response.headers.get('Allow')]).toEqual([405, 'GET, HEAD']);
  }
});

test('the Host header must be one of its names', async () => {
  const { statusWith } = await serve(liveGraph(), { allowHost: ['Graphs.test'] });
  for (const host of ['localhost:1234', 'LOCALHOST', '127.0.0.1', '[::1]:80', 'graphs.test']) {
    expect(await statusWith('/api/status', { host }), host).toBe(200);
  }
  for (const host of ['other.test', 'localhost.other.test', '127.0.0.1.other.test:80']) {
    for (const path of PATHS) expect(await statusWith(path, { host }), host).toBe(403);
  }
});

test("other sites' pages may link to the dashboard, but not query", async () => {
  const { statusWith } = await serve(liveGraph());
  expect(await statusWith('/', { 'Sec-Fetch-Site': 'cross-site' })).toBe(200);
  expect(await statusWith('/api/clustering', { 'Sec-Fetch-Site': 'cross-site' })).toBe(403);
  expect(await statusWith('/api/status', { 'Sec-Fetch-Site': 'same-origin' })).toBe(200);
});

test('a token is asked of every route, as a header, a parameter or the cookie', async () => {
  const token = 's3cret+&;=';
  const { url, request, statusWith } = await serve(liveGraph(), { token });
  for (const path of PATHS) {
    expect(await statusWith(path, {})).toBe(401);
    expect(await statusWith(path, { authorization: 'Bearer s3cret' })).toBe(401);
    expect(await statusWith(`${path}?token=`, {})).toBe(401);
  }
  expect(await statusWith('/api/status', { authorization: `Bearer ${token}` })).toBe(200);
  expect(await statusWith(`/api/status?token=${encodeURIComponent(token)}`, {})).toBe(200);

  const cookie = (await request(url)).headers.get('Set-Cookie');
  expect(cookie).toContain('HttpOnly');
  expect(await statusWith('/api/status', { cookie: cookie.split(';')[0] })).toBe(200);
});

test('any other host gets a token of its own, and answers to the names of the machine', () => {
  for (const host of [undefined, '', 'localhost', '::1', '[::1]']) {
    expect(accessPolicy({ host }).token).toBeUndefined();
  }
  const policy = accessPolicy({ host: '0.0.0.0', token: '' });
  expect(policy.token).toMatch(/^[0-9a-f]{36}$/);
  expect(policy.token).not.toBe(accessPolicy({ host: '0.0.0.0' }).token);
  expect(policy.acceptsHost(hostname().toLowerCase())).toBe(true);
  expect(policy.acceptsHost('127.0.0.9')).toBe(true);
  expect(policy.acceptsHost('other.test')).toBe(false);
});
