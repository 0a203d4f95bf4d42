import { type Dataset, step } from '../cluster.js';
import { noteOf } from '../task/messages.js';
import { type ClusterGraph, type Result, colorSubproblems, cutsOf } from './graph.js';

/** Sends each root's neighbourhood to its home. The homes are sized from a sample of triangles. */
async function gatherNeighborhoods(
  graph: ClusterGraph,
  maximal: boolean,
): Promise<{ homes: number; neighborhoods: Dataset }> {
  const { cluster, sizing, edges } = graph;
  const { colors, subproblems } = await colorSubproblems(graph, { withDegrees: true });
  // Subproblem 0 owns the triangles in colours 0 and 1, but for those in colour 1 alone.
  const [sampled] = await cluster.collect([subproblems], step('sampleTriangles', { colors }), [0]);
  const triangles = noteOf<number>(sampled) * (colors === 1 ? 1 : colors ** 3 / 7);

  // A triangle sends its root one edge, and for maximal cliques its middle vertex up to two.
  const most = edges + (maximal ? 3 : 1) * triangles;
  // In a graph that fits one task, no home can get too much however many triangles there are.
  const wanted =
    colors === 1 ? Math.min(sizing.cores, sizing.tasksFor(most)) : sizing.tasksFor(most);
  const homes = colors * Math.ceil(wanted / colors);
  const send = step('neighborhoods', { colors, homes, maximal });
  return { homes, neighborhoods: await cluster.shuffle([subproblems], send, homes) };
}

const countsBySize = (from: Dataset): Result => ({
  columns: ['size', 'count'],
  from,
  lastStep: (output) => step('addCliqueCounts', { output }),
});

export async function planCliqueCounts(
  graph: ClusterGraph,
  { size, perVertex }: { size?: number; perVertex?: boolean },
): Promise<Result> {
  const { cluster } = graph;
  const { homes, neighborhoods } = await gatherNeighborhoods(graph, false);
  if (!perVertex) {
    return countsBySize(
      await cluster.shuffle([neighborhoods], step('countCliques', { homes, size }), 1),
    );
  }
  const cuts = cutsOf(graph, homes);
  const share = step('shareCliqueCounts', { homes, size, cuts });
  return {
    columns: ['vertex', 'size', 'count'],
    from: await cluster.shuffle([neighborhoods], share, cuts.length + 1),
    lastStep: (output) => step('listCliqueCounts', { output }),
  };
}

export async function planMaximalCliques(
  graph: ClusterGraph,
  { minSize, count }: { minSize?: number; count?: boolean },
): Promise<Result> {
  const { homes, neighborhoods } = await gatherNeighborhoods(graph, true);
  if (count) {
    const tally = step('countMaximalCliques', { homes, minSize });
    return countsBySize(await graph.cluster.shuffle([neighborhoods], tally, 1));
  }
  return {
    columns: ['size', 'vertices'],
    from: neighborhoods,
    lastStep: (output) => step('listMaximalCliques', { homes, minSize, output }),
  };
}
