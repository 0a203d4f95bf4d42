import type { ContentfulStatusCode } from 'hono/utils/http-status';
import { StreamError, UnknownVertexError, UsageError } from '../errors.js';

/** A request that is refused, or a query that is given up. */
export class HttpError extends StreamError {
  readonly status: ContentfulStatusCode;
  /** The record count of the snapshot that the query failed on. */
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
