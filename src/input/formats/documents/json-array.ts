// A JSON array of edges as JSON Lines.
import type { ByteStream } from '../../bytes/byte-stream.js';
import { Refusal } from '../../faults.js';
import { JsonWalker, inPlainJson } from './json-walker.js';

/** Two ids, a weight and a time. */
const MAX_ROW_VALUES = 4;

const notEdges = (cause: string, line?: number): Refusal =>
  new Refusal(
    `this array may be a matrix, neighbour lists or two rows of ends, since ${cause}; ` +
      'write one edge a line, as JSON Lines or CSV',
    line,
  );

/** Each item keeps the line that it starts on, unless it shares that with another. */
export async function* jsonLinesOf(stream: ByteStream, encoding?: string): ByteStream {
  let text = '';
  let [lines, items] = [0, 0];
  /** The length of the items, where they are arrays. */
  let width: number | undefined;

  const walker: JsonWalker = new JsonWalker({ holdsItems: () => true, take }, encoding);

  function take(raw: string): void {
    if (raw[0] === '[') {
      const { length } = walker.parse(raw) as unknown[];
      if (length > MAX_ROW_VALUES) throw notEdges(`a row has ${length} values`, walker.line);
      if (length !== (width ??= length)) throw notEdges('its rows differ in length', walker.line);
    }
    const blank = Math.max(0, walker.line - 1 - lines);
    text += `${'\n'.repeat(blank)}${inPlainJson(raw).replace(/[\r\n]/g, ' ')}\n`;
    lines += blank + 1;
    items++;
  }

  for await (const bytes of stream) {
    walker.write(bytes);
    if (text === '' || items <= MAX_ROW_VALUES) continue;
    yield Buffer.from(text, 'latin1');
    text = '';
  }
  walker.end();
  if (width !== undefined && width > 2 && (items === width || items === 2))
    throw notEdges(`it has ${items} rows of ${width}`);
  if (text !== '') yield Buffer.from(text, 'latin1');
}
