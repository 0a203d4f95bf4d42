// The hot loops of a search for partners, in AssemblyScript for 64-bit WebAssembly. ../layout.ts is
// their memory, and the engine's assembly/index.ts says what shapes such loops.
export { becomeThread } from '../../../../graph/kernels/assembly/board';
export { findOnLists, loadLists, nextOfDegree, selectStretch } from './lists';
export { tally } from './tally';
