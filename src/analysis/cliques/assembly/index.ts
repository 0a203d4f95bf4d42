// The clique searches, in AssemblyScript. ../machine.ts is the host's side of these exports.
export { beginCount, configureCount, resumeCount } from './count';
export { beginLargest, resumeLargest, takeLargest } from './largest';
export { CANDIDATES, FUEL, MATRIX, PATH, reserve, shapeMatrix } from './machine';
export {
  FOUND,
  SIZE_COUNTS,
  beginMaximal,
  configureMaximal,
  resumeMaximal,
  takeFound,
} from './maximal';
export { TERM_KEYS, clearTally, tallyIsFull, tallyRows, tallyTerms } from './tally';
