/** A fault with a message fit to show a user: it names the cause and the way out. */
export class StreamError extends Error {
  constructor(message: string, options?: ErrorOptions) {
    super(message, options);
    this.name = new.target.name;
  }
}

/** An option or argument that makes no sense. The program exits with 2. */
export class UsageError extends StreamError {}

/** An input that cannot be read as edges. */
export class InputError extends StreamError {
  readonly file: string;
  readonly line: number | undefined;

  constructor(file: string, line: number | undefined, cause: string, options?: ErrorOptions) {
    super(`${file}${line === undefined ? '' : `, line ${line}`}: ${cause}`, options);
    this.file = file;
    this.line = line;
  }
}

/** A checkpoint that cannot be opened, trusted or written. */
export class CheckpointError extends StreamError {}

/** The graph has outgrown a stated limit or the machine's memory. */
export class LimitError extends StreamError {}

/** A vertex was asked for by an id that the graph does not hold. */
export class UnknownVertexError extends StreamError {
  readonly vertex: string;

  constructor(vertex: string) {
    super(`the graph has no vertex ${JSON.stringify(vertex)} (ids are text: 007 is not 7)`);
    this.vertex = vertex;
  }
}

export const messageOf = (error: unknown): string =>
  error instanceof Error ? error.message : String(error);
