// What the readers of GML and JSON share: text that arrives in chunks, taken token by token.
import { TextDecoder } from 'node:util';
import { ByteQueue } from '../../bytes/byte-stream.js';
import { sniffEncoding } from '../../detect/signatures.js';
import { BadLine, Refusal } from '../../faults.js';
import { MAX_DOCUMENT_DEPTH, MAX_TOKEN_LENGTH } from '../../limits.js';
import { Encoding } from '../encoding.js';

const BYTE_ORDER_BYTES = 4;

export const tokenTooLong = (line: number): Refusal =>
  new Refusal(
    `a tag, a text or a value is longer than the limit of ${MAX_TOKEN_LENGTH >> 20} MiB, ` +
      'or is never closed',
    line,
  );

export function requireDepth(depth: number, line: number): void {
  if (depth <= MAX_DOCUMENT_DEPTH) return;
  throw new Refusal(`the nesting is deeper than the limit of ${MAX_DOCUMENT_DEPTH}`, line);
}

/** Its subclasses see bytes in which ASCII stands for itself. UTF-16 is narrowed to UTF-8 first. */
export abstract class Scanner {
  /** Where the token that is being taken starts. */
  line = 1;
  private readonly queue = new ByteQueue();
  private encoding: Encoding | undefined;
  private wide: TextDecoder | undefined;
  /** A token that is not complete is tried again when it has doubled, which keeps time linear. */
  private retryAt = BYTE_ORDER_BYTES;

  constructor(private readonly wish?: string) {}

  /** Takes the whole tokens that `bytes` start with, and returns their length. */
  protected abstract scan(bytes: Buffer, isLast: boolean): number;

  write(bytes: Buffer): void {
    this.push(bytes);
    if (this.queue.length >= this.retryAt) this.drain(false);
  }

  /** Returns whether nothing was left over. */
  protected finish(): boolean {
    this.drain(true);
    return this.queue.length === 0;
  }

  /** Text from bytes read as Latin-1, decoded as the cells of a table are. */
  decode(raw: string): string {
    try {
      return this.encoding!.decode(raw);
    } catch (error) {
      throw error instanceof BadLine ? new Refusal(error.cause, this.line) : error;
    }
  }

  private push(bytes: Buffer): void {
    try {
      this.queue.push(this.wide ? Buffer.from(this.wide.decode(bytes, { stream: true })) : bytes);
    } catch {
      throw new Refusal('the text is not valid UTF-16; see --encoding');
    }
  }

  private drain(isLast: boolean): void {
    const { queue } = this;
    if (!this.encoding) {
      const { name, markBytes } = sniffEncoding(queue.bytes, this.wish);
      if (name?.startsWith('utf-16')) this.wide = new TextDecoder(name, { fatal: true });
      this.encoding = new Encoding(this.wide ? 'utf-8' : name);
      queue.shift(markBytes);
      if (this.wide) this.push(queue.shift(queue.length));
    }
    queue.shift(this.scan(queue.bytes, isLast));
    if (queue.length > MAX_TOKEN_LENGTH) throw tokenTooLong(this.line);
    this.retryAt = Math.min(2 * queue.length, MAX_TOKEN_LENGTH + 1);
  }
}
