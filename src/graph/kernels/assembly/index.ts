// The engine's hot loops, in AssemblyScript for 64-bit WebAssembly. ../layout.ts is their memory.
//
// Two things shape them. Most time goes to cache misses, so a block's lines are loaded first. And on
// many virtual machines a load waits for the address of every earlier store, so few loops store to
// an address that a slow load decides.
export { becomeThread } from './board';
export { changeAnchors, changeOtherEnds, keepChanged } from './change-lists';
export { restoreFirstEnds, restoreSecondEnds } from './change-lists';
export { reserveLists, reverseRun, tidyLists } from './change-lists';
export { copyLists } from './copy-lists';
export { countHolds, releaseUnheld } from './holders';
export { findInteger, findProbe, indexIntegers, internMissing } from './ids';
export { refillTable } from './int-table';
export { reserve } from './lists';
export { lookUpIds } from './look-up-ids';
export { netChanges } from './net-changes';
export { pileEnds, rankEnds, sortPiles } from './piles';
export { beginReading, nextFlag, readingEnd } from './read-entries';
export { readCounts, readEdges, readIds, readRecords } from './read-entries';
export { rehearse, takeBack } from './rehearse';
export { claimForArray, giveBack } from './room';
export { settleCounts, sumCounts } from './settle-counts';
export { countDigits, orientEdges, scatterPairs } from './sort-pairs';
export { tallyTriangles } from './tally-triangles';
export { compactTexts } from './text-ids';
export { dealRecords, slideShard } from './window';
export { writeCounts, writeEdges, writeIds, writeRecords } from './write-entries';
