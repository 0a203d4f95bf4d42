// Who may ask, and for what: the method, the Host header, other sites' pages, and the token.
import { createHash, randomBytes, timingSafeEqual } from 'node:crypto';
import { isIP } from 'node:net';
import { hostname } from 'node:os';
import type { Context, MiddlewareHandler } from 'hono';
import { getCookie, setCookie } from 'hono/cookie';
import { HttpError } from './http-error.js';

export interface AccessOptions {
  /** The address to listen on. The default is 127.0.0.1. */
  host?: string;
  /** Asked of every request. One is made up if `host` is not this machine's own loopback. */
  token?: string;
  /** Further names that the server is reached by, such as a proxy's. */
  allowHost?: string[];
}

export interface AccessPolicy {
  readonly host: string;
  readonly token: string | undefined;
  acceptsHost(name: string): boolean;
}

const LOOPBACK = ['127.0.0.1', 'localhost', '::1'];
const TOKEN_BYTES = 18;

const withoutBrackets = (host: string): string => host.replace(/^\[(.*)\]$/, '$1');

export function accessPolicy(options: AccessOptions): AccessPolicy {
  const host = withoutBrackets(options.host || LOOPBACK[0]).toLowerCase();
  const isExposed = !LOOPBACK.includes(host);
  const names = [
    ...LOOPBACK,
    ...(options.allowHost ?? []),
    ...(isExposed ? [host, hostname()] : []),
  ];
  const accepted = new Set(names.map((name) => withoutBrackets(name).toLowerCase()));
  return {
    host,
    token: options.token || (isExposed ? randomBytes(TOKEN_BYTES).toString('hex') : undefined),
    // DNS rebinding needs a name that the attacker owns, so a bare address is harmless.
    acceptsHost: (name) => accepted.has(name) || (isExposed && isIP(name) !== 0),
  };
}

export function guard(policy: AccessPolicy): MiddlewareHandler {
  return async (c, next) => {
    checkHost(c, policy);
    checkSite(c);
    if (policy.token !== undefined) checkToken(c, policy.token);
    if (c.req.method !== 'GET' && c.req.method !== 'HEAD') {
      c.header('Allow', 'GET, HEAD');
      throw new HttpError(405, 'this server is read-only: use GET');
    }
    await next();
  };
}

function checkHost(c: Context, policy: AccessPolicy): void {
  const name = withoutBrackets((c.req.header('Host') ?? '').replace(/:\d+$/, '')).toLowerCase();
  if (policy.acceptsHost(name)) return;
  throw new HttpError(
    403,
    `this server does not answer to the name ${JSON.stringify(name)}; see --allow-host`,
  );
}

/** Another site's page cannot read our answers, but it could still set heavy queries running. */
function checkSite(c: Context): void {
  const site = c.req.header('Sec-Fetch-Site');
  if (c.req.path !== '/' && (site === 'cross-site' || site === 'same-site')) {
    throw new HttpError(403, "requests from other sites' pages are refused");
  }
}

function checkToken(c: Context, token: string): void {
  // Cookies are not kept apart by port, and one machine may serve several graphs.
  const cookie = `edgestream-${new URL(c.req.url).port}`;
  const bearer = /^Bearer +(.+)$/i.exec(c.req.header('Authorization') ?? '')?.[1];
  const offered = bearer ?? c.req.query('token') ?? getCookie(c, cookie);
  if (offered === undefined || !timingSafeEqual(digestOf(offered), digestOf(token))) {
    c.header('WWW-Authenticate', 'Bearer');
    throw new HttpError(
      401,
      'the token is missing or wrong: open the address that the server printed, ' +
        'or send "Authorization: Bearer <token>"',
    );
  }
  if (c.req.path === '/') setCookie(c, cookie, token, { httpOnly: true, sameSite: 'Lax' });
}

const digestOf = (text: string): Buffer => createHash('sha256').update(text).digest();
