// The clique searches, in AssemblyScript. ../machine.ts is the host's side of these exports.
export { beginCount, configureCount, resumeCount } from './count';
export { beginLargest, resumeLargest, takeLargest } from './largest';
export { STAGED } from './lists';
export { FREE_MEMORY, FUEL, PATH } from './machine';
export {
  FOUND,
  SIZE_COUNTS,
  beginMaximal,
  configureMaximal,
  resumeMaximal,
  takeFound,
} from './maximal';
export {
  BATCH,
  BATCH_LENGTH,
  MEMBERS,
  addExcludedRows,
  attachGraph,
  countMembers,
  fillMatrix,
  focus,
  setDensePart,
} from './neighborhood';
export { TERM_KEYS, clearTally, tallyIsFull, tallyRows, tallyTerms } from './tally';
