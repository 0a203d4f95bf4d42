import type { Layout } from '../layout.js';
import type { SourcePosition } from '../position.js';
import { DelimitedDecoder } from './delimited.js';
import type { LineDecoder } from './line-decoder.js';
import { ListDecoder } from './lists.js';
import { MatrixDecoder } from './matrix.js';
import { DimacsDecoder, MatrixMarketDecoder, MetisDecoder, PajekDecoder } from './numbered.js';

/** A decoder for a text format, ready to go on at `from`. */
export async function decoderFor(layout: Layout, from: SourcePosition): Promise<LineDecoder> {
  switch (layout.format) {
    case 'jsonl':
      return new (await import('./json-lines.js')).JsonLinesDecoder(layout);
    case 'mtx':
      return new MatrixMarketDecoder(layout);
    case 'dimacs':
      return new DimacsDecoder(layout);
    case 'metis':
      return new MetisDecoder(layout, from);
    case 'pajek':
      return new PajekDecoder(layout, from);
    case 'adjlist':
    case 'sif':
      return new ListDecoder(layout);
    case 'matrix':
      return new MatrixDecoder(layout, from);
    default:
      return new DelimitedDecoder(layout);
  }
}
