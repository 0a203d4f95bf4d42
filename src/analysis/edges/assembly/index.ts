// The hot loops of `edges`, in AssemblyScript for 64-bit WebAssembly. ../layout.ts is their memory,
// and the engine's assembly/index.ts says what shapes such loops.
export { becomeThread } from '../../../graph/kernels/assembly/board';
export { countTriangles } from './count';
export { findTriangles } from './find';
export { fillLists, layOutLists, measureLists, sweepLists } from './lists';
export { beginWaiting, queueWeakEdges } from './queue';
export { fellTriangles, planRound } from './round';
