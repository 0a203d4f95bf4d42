// Reads a request's parameters. Whatever is malformed or unknown is a usage error with the cause.
import { parsePositiveCount } from '../values.js';
import { UsageError } from '../errors.js';

export class Parameters {
  private readonly given: URLSearchParams;
  private readonly known = new Set<string>();

  constructor(url: string) {
    this.given = new URL(url).searchParams;
  }

  /** A parameter that may be repeated. */
  list(name: string): string[] | undefined {
    this.known.add(name);
    const values = this.given.getAll(name);
    return values.length > 0 ? values : undefined;
  }

  text(name: string): string | undefined {
    const values = this.list(name);
    if (values && values.length > 1) throw new UsageError(`${name} is given more than once`);
    return values?.[0];
  }

  count(name: string, least: number, most = Number.MAX_SAFE_INTEGER): number | undefined {
    const text = this.text(name);
    if (text === undefined) return undefined;
    const count = countOf(text);
    if (count >= least && count <= most) return count;
    const range =
      most === Number.MAX_SAFE_INTEGER ? `of ${least} or more` : `from ${least} to ${most}`;
    return refuse(name, text, `a whole number ${range}`);
  }

  choice<T extends string>(name: string, choices: readonly T[]): T | undefined {
    const text = this.text(name);
    if (text === undefined || choices.includes(text as T)) return text as T | undefined;
    return refuse(name, text, `one of ${choices.join(', ')}`);
  }

  flag(name: string): boolean {
    const text = this.text(name);
    if (text === undefined || text === 'false' || text === '0') return false;
    return ['', 'true', '1'].includes(text) || refuse(name, text, 'true or false');
  }

  /** Refuses any parameter that was not asked for, so that a misspelt one is not just ignored. */
  refuseOthers(): void {
    for (const name of this.given.keys()) {
      if (name === 'token' || this.known.has(name)) continue;
      const known = [...this.known].join(', ') || 'none';
      throw new UsageError(`unknown parameter ${JSON.stringify(name)}; this route takes ${known}`);
    }
  }
}

export function missing(name: string, expected: string): never {
  throw new UsageError(`${name} is missing: give ${expected}`);
}

function refuse(name: string, text: string, expected: string): never {
  throw new UsageError(`${name} must be ${expected}, not ${JSON.stringify(text)}`);
}

/** As on the command line, or NaN. */
function countOf(text: string): number {
  try {
    return text === '0' ? 0 : parsePositiveCount(text);
  } catch {
    return NaN;
  }
}
