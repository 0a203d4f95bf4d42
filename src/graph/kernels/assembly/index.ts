// The engine's hot loops in AssemblyScript. Each does what its namesake one folder up does, on
// addresses in the graph's arena. The pool of lists starts at address 0.
//
// Two things shape them. Most time goes to cache misses, so a block's lines are loaded first, in a
// loop tight enough for the misses to overlap. And on many virtual machines a load waits for the
// address of every earlier store, so no loop stores to an address that a slow load decides.
export { appendEdges } from './append-edges';
export { findKnownEdges } from './find-known-edges';
export { distributePairs, keepUnknown, orientEdges } from './prepare-edges';
export { lookUpDirect, lookUpIds } from './look-up-ids';
export { sweepCounts } from './sweep-counts';
export { tallyTriangles } from './tally-triangles';
export { copyLists } from './copy-lists';
