// The contenders that count the triangles of an edge file.
export const answer = ({ rows }) => ({
  edges: rows.at(-1).edges,
  triangles: rows.at(-1).triangles,
});

export const gap = (bench, file) =>
  bench.binary('gap', ['-sf', file, '-n1', '-a'], {
    answer: ({ stdout }) => ({
      edges: Number(/(\d+) undirected edges/.exec(stdout)[1]),
      triangles: Number(/(\d+) triangles/.exec(stdout)[1]),
    }),
  });

export const ingest = (bench, name, file, flags, options) =>
  bench.stream(['ingest', file, '--quiet', ...flags], { name, answer, ...options });

export const REPORTS = ['--emit-every', '1e6'];
