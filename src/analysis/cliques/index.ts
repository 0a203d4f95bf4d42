export { countCliques, countCliquesPerVertex } from './count.js';
export type { CliqueCountOptions, VertexCliqueCount } from './count.js';
export { largestClique } from './largest.js';
export type { LargestCliqueOptions } from './largest.js';
export { countMaximalCliques, maximalCliques } from './maximal.js';
export type { Clique, MaximalCliqueOptions } from './maximal.js';
export type { CliqueCount } from './sums.js';
