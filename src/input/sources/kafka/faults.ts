// The client's errors, as something to wait out or as a refusal that names the way out.
import { AuthenticationError, protocolErrors, protocolErrorsCodesById } from '@platformatic/kafka';
import { messageOf } from '../../../errors.js';
import { Refusal } from '../../faults.js';

/** It may pass: a broker is away, or a leader is moving. */
export class Outage extends Error {
  constructor(
    cause: string,
    /** What to check if it has never been otherwise. */
    readonly advice = '',
  ) {
    super(cause);
  }
}

export class NoSuchTopic extends Outage {
  constructor() {
    super('the cluster has no such topic', 'check its name');
  }
}

export const OFFSET_OUT_OF_RANGE = 1;

const TLS_CODE = /CERT|^ERR_(?:SSL|TLS)_|SIGNATURE|^EPROTO$/;

const SOCKET_CAUSES: Record<string, string> = {
  ECONNREFUSED: 'nothing listens there',
  ENOTFOUND: 'no such host',
  EAI_AGAIN: 'its name cannot be looked up',
  EHOSTUNREACH: 'it cannot be reached',
  ENETUNREACH: 'it cannot be reached',
};

/** Of an error code of Kafka's protocol. */
export function faultOfCode(code: number): Error {
  const known = protocolErrors[protocolErrorsCodesById[code]];
  const { id = `error ${code}`, canRetry = false } = known ?? {};
  if (id === 'UNKNOWN_TOPIC_OR_PARTITION') return new NoSuchTopic();
  if (id.endsWith('AUTHORIZATION_FAILED')) {
    return new Refusal(`this user lacks the permission to read it (${id})`);
  }
  if (id === 'UNKNOWN_MEMBER_ID') return new Refusal('the group has consumers of its own');
  return new (canRetry ? Outage : Refusal)(`the broker answers ${id}`);
}

type Link = Error & { code?: unknown; apiCode?: number; errors?: unknown[] };

/** The error, and all that lies under it. */
function chainOf(error: unknown): Link[] {
  if (!(error instanceof Error)) return [];
  return [error, ...[error.cause, ...((error as Link).errors ?? [])].flatMap(chainOf)];
}

export function faultOf(error: unknown, broker: string): Error {
  if (error instanceof Outage || error instanceof Refusal) return error;
  const chain = chainOf(error);
  const answer = chain.find(({ apiCode }) => apiCode !== undefined);
  const codes = chain.map(({ code }) => String(code));
  const answered = answer && protocolErrorsCodesById[answer.apiCode!];
  if (answered === 'UNSUPPORTED_SASL_MECHANISM' || answered === 'ILLEGAL_SASL_STATE') {
    return new Refusal(`${broker} does not take this --kafka-sasl`);
  }
  if (answered === 'SASL_AUTHENTICATION_FAILED' || chain.at(-1) instanceof AuthenticationError) {
    return new Refusal(`${broker} refuses the user or the password`);
  }
  if (answer) return faultOfCode(answer.apiCode!);

  const ofTls = codes.findIndex((code) => TLS_CODE.test(code));
  if (ofTls >= 0) {
    const cause = /CERT|SIGNATURE/.test(codes[ofTls])
      ? messageOf(chain[ofTls])
      : 'it speaks no TLS';
    return new Refusal(`TLS with ${broker} failed (${cause}); check the address and --kafka-ca`);
  }
  const ofSocket = codes.map((code) => SOCKET_CAUSES[code]).find(Boolean);
  if (ofSocket) return new Outage(`${broker}: ${ofSocket}`, 'check the address');
  if (chain.some(({ message }) => /timed out/.test(message))) {
    return new Outage(`${broker} does not answer`, 'check the address');
  }
  return new Outage(`${broker} has closed the connection`, 'check --kafka-tls and --kafka-sasl');
}
