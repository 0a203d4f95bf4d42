import type { ContentfulStatusCode } from 'hono/utils/http-status';
import { StreamError, UnknownVertexError, UsageError, messageOf } from '../errors.js';

/** A request that is refused, or a query that is given up. */
export class HttpError extends StreamError {
  readonly status: ContentfulStatusCode;
  /** The record count of the graph that the query failed on. */
  readonly records: number | undefined;

  constructor(status: ContentfulStatusCode, message: string, records?: number) {
    super(message);
    this.status = status;
    this.records = records;
  }
}

export function statusOf(error: unknown): ContentfulStatusCode {
  if (error instanceof HttpError) return error.status;
  if (error instanceof UnknownVertexError) return 404;
  return error instanceof UsageError ? 400 : 500;
}

/** An error as plain data, since one loses its class on the way to another thread. */
export interface Failure {
  readonly error: string;
  readonly status: ContentfulStatusCode;
  readonly records?: number;
}

export const failureOf = (error: unknown): Failure => ({
  error: messageOf(error),
  status: statusOf(error),
  records: error instanceof HttpError ? error.records : undefined,
});

export const errorOf = ({ error, status, records }: Failure): HttpError =>
  new HttpError(status, error, records);
