// Data moves one way, and so do imports: a layer may import only those before it.
const LAYERS = [
  'src/wasm/',
  'src/graph/',
  'src/parallel/',
  'src/(input|analysis)/',
  'src/(pipeline|output)/',
  'src/events/',
  'checkpoints/',
  'operators/',
  'src/ingest/',
  'src/library/',
  'src/(server|spark)/',
  'src/cli/',
];

/** The files at the top of src/ are for all layers, but for the library's front door. */
const SHARED = 'src/(?!index)[^/]+$';

module.exports = {
  forbidden: [
    { name: 'no-circles', severity: 'error', from: {}, to: { circular: true } },
    ...[SHARED, ...LAYERS].map((layer, i) => ({
      name: 'no-import-upward',
      severity: 'error',
      from: { path: `^${layer}` },
      to: { path: `^(${[...LAYERS.slice(i), 'src/index'].join('|')})` },
    })),
  ],
  options: {
    // Imports of types count too.
    tsPreCompilationDeps: true,
    includeOnly: '^(src|operators|checkpoints)/',
  },
};
