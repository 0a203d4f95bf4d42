// What the layers of the reader throw at each other. Users only ever see InputError.
import { InputError, StreamError, messageOf } from '../errors.js';

/** One line is no record. Not an Error: a file may have millions, and stack traces are slow. */
export class BadLine {
  constructor(readonly cause: string) {}
}

/** The input as a whole cannot be read. Whoever knows its name makes an InputError of this. */
export class Refusal extends Error {
  constructor(
    cause: string,
    readonly line?: number,
  ) {
    super(cause);
  }
}

/** The signal fired. It unwinds the readers without being taken for the end of the input. */
export class Stopped extends Error {}

/** The bytes that were read from an open file are no longer in it. */
export class FileChanged extends Refusal {
  constructor() {
    super('the file was truncated or rewritten while it was being read; use --follow for a log');
  }
}

const SYSTEM_CAUSES: Record<string, string> = {
  ENOENT: 'no such file',
  ENOTDIR: 'no such file',
  EACCES: 'permission denied',
  ELOOP: 'too many levels of symbolic links',
};

export const isSystemFault = (error: unknown): error is NodeJS.ErrnoException =>
  (error as NodeJS.ErrnoException | undefined)?.syscall !== undefined;

/** What `look` finds, or nothing if the file is gone or not ours to read. */
export function ifPresent<T>(look: () => T): T | undefined {
  try {
    return look();
  } catch (error) {
    if (isSystemFault(error)) return undefined;
    throw error;
  }
}

/** Gives a refusal or a failed system call the input's name. Anything else passes through. */
export function named(error: unknown, name: string): unknown {
  if (error instanceof Refusal) return new InputError(name, error.line, error.message);
  const { code, syscall } = error as NodeJS.ErrnoException;
  if (error instanceof StreamError || !code || !syscall) return error;
  return new InputError(name, undefined, SYSTEM_CAUSES[code] ?? messageOf(error), { cause: error });
}

/** A piece of a user's text, short and free of control characters, for a message. */
export function quoted(text: string): string {
  const shown = JSON.stringify(text.length > 60 ? `${text.slice(0, 57)}...` : text);
  return shown.replace(/[\x7f-\x9f]/g, '?');
}

/** Packed or whole content that ends too soon, perhaps only for now, or that contradicts itself. */
export class BrokenArchive extends Refusal {
  constructor(
    cause: string,
    readonly isCutOff: boolean,
  ) {
    super(cause);
  }
}

export function brokenArchive(kind: string, isCutOff: boolean, error?: unknown): BrokenArchive {
  const fault = isCutOff ? 'is cut off' : `is damaged${error ? ` (${messageOf(error)})` : ''}`;
  return new BrokenArchive(`the ${kind} data ${fault}; fetch or write the file again`, isCutOff);
}

/** The graph holds records that never were: of a line that has grown, or of a damaged archive. */
export class UnsoundGraph extends InputError {
  constructor(
    file: string,
    line: number | undefined,
    readonly reason: string,
    wayOut: string,
    /** All that the graph came from is among this run's inputs, so it can be built again. */
    readonly canReread: boolean,
  ) {
    super(file, line, `${reason}; ${wayOut}`);
  }
}
