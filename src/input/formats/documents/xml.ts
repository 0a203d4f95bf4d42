// XML in chunks, by way of saxes, which checks that it is well formed. saxes reads no DTD, so no
// entity is ever expanded or fetched.
import { createRequire } from 'node:module';
import { SaxesParser } from 'saxes';
import { ByteQueue } from '../../bytes/byte-stream.js';
import { sniffEncoding } from '../../detect/signatures.js';
import { Refusal, brokenArchive, quoted } from '../../faults.js';
import { MAX_TOKEN_LENGTH } from '../../limits.js';
import { requireDepth, tokenTooLong } from './scanner.js';

export type Attributes = Record<string, string | undefined>;

/** Elements go by their names without prefixes. */
export interface XmlHandler {
  open(name: string, attributes: Attributes): void;
  close?(name: string): void;
  text?(text: string): void;
}

/** Stands ahead of a reference to a DTD's entity, which is left as it is. XML cannot hold a zero. */
export const UNEXPANDED = '\0';

const PREDEFINED = new Map(Object.entries({ amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" }));

/** What is no name stays undefined, or a stray `&` would swallow all up to the next `;`. */
const ENTITIES = new Proxy<Record<string, string>>(
  {},
  {
    get: (_, name: string) =>
      PREDEFINED.get(name) ??
      (/^[\p{L}_][\p{L}\d._:-]*$/u.test(name) ? `${UNEXPANDED}&${name};` : undefined),
  },
);

const DECLARATION_BYTES = 256;

/** Without bytes it ends the text. It throws at bytes that are not of the encoding. */
type Decode = (bytes?: Buffer) => string;

function decoderFor(name: string): Decode {
  if (/^utf-(8|16[lb]e)$/.test(name)) {
    const decoder = new TextDecoder(name, { fatal: true });
    return (bytes) => decoder.decode(bytes, { stream: bytes !== undefined });
  }
  const iconv: typeof import('iconv-lite') = createRequire(import.meta.url)('iconv-lite');
  if (!iconv.encodingExists(name))
    throw new Refusal(`the XML is in an unknown encoding, ${quoted(name)}; see --encoding`);
  const decoder = iconv.getDecoder(name);
  return (bytes) => {
    const text = bytes ? decoder.write(bytes) : (decoder.end() ?? '');
    // Two ids that differ in such bytes would merge.
    if (text.includes('\ufffd')) throw new RangeError();
    return text;
  };
}

/** A byte-order mark comes first, then the flag, then the declaration. */
function encodingOf(head: Buffer, wish?: string): string {
  const { name, markBytes } = sniffEncoding(head, wish);
  const start = head.toString('latin1', 0, DECLARATION_BYTES);
  const declared = /^\s*<\?xml[^>]*\sencoding\s*=\s*["']([\w.:-]+)/.exec(start)?.[1].toLowerCase();
  // Strings that were saved as UTF-8 often still say UTF-16.
  return name ?? (markBytes > 0 || !declared || /^utf-?(8|16)/.test(declared) ? 'utf-8' : declared);
}

const localName = (name: string): string => name.slice(name.indexOf(':') + 1);

export class XmlReader {
  private readonly parser = new SaxesParser({ xmlns: false });
  private readonly head = new ByteQueue();
  private encoding: { name: string; decode: Decode } | undefined;
  private depth = 0;
  private length = 0;
  private lastTagAt = 0;
  private isEnding = false;

  constructor(
    handler: XmlHandler,
    private readonly wish?: string,
  ) {
    const { parser } = this;
    parser.ENTITIES = ENTITIES;
    parser.on('opentag', ({ name, attributes }) => {
      requireDepth(++this.depth, parser.line);
      this.lastTagAt = parser.position;
      handler.open(localName(name), attributes as Attributes);
    });
    parser.on('closetag', ({ name }) => {
      this.depth--;
      this.lastTagAt = parser.position;
      handler.close?.(localName(name));
    });
    if (handler.text) {
      parser.on('text', (text) => handler.text!(text));
      parser.on('cdata', (text) => handler.text!(text));
    }
    parser.on('error', ({ message }) => {
      if (this.isEnding) throw brokenArchive('XML', true);
      const cause = quoted(message.replace(/^[\d:]+ |\.$/g, '')).slice(1, -1);
      throw new Refusal(
        `the XML is not well formed (${cause}); mend it or write it again`,
        parser.line,
      );
    });
  }

  get line(): number {
    return this.parser.line;
  }

  write(bytes: Buffer): void {
    if (this.encoding) return this.parse(bytes);
    this.head.push(bytes);
    if (this.head.length >= DECLARATION_BYTES) this.begin();
  }

  end(): void {
    if (!this.encoding) this.begin();
    this.isEnding = true;
    this.parse();
    this.parser.close();
  }

  private begin(): void {
    const name = encodingOf(this.head.bytes, this.wish);
    this.encoding = { name, decode: decoderFor(name) };
    this.parse(this.head.bytes);
  }

  private parse(bytes?: Buffer): void {
    const { name, decode } = this.encoding!;
    let text: string;
    try {
      text = decode(bytes);
    } catch {
      if (this.isEnding) throw brokenArchive('XML', true);
      throw new Refusal(`the XML is not valid ${name}; give its --encoding`);
    }
    // Blank lines ahead of the declaration are against the rules, but common and harmless.
    if (this.length === 0) text = text.replace(/^(\s+)(<\?xml[^>]*>)/, '$2$1');
    this.length += text.length;
    this.parser.write(text);
    if (this.length - this.lastTagAt > MAX_TOKEN_LENGTH) throw tokenTooLong(this.line);
  }
}
