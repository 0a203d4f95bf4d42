// graphology-clustering.mjs FILE: reads tab-separated edges, computes local clustering.
// graphology has no triangle count, so this is the usual degree-ordered one over its lists.
import { createReadStream } from 'node:fs';
import graphology from 'graphology';

const graph = new graphology.UndirectedGraph({ allowSelfLoops: false });

function addLine(line) {
  if (line === '' || line.startsWith('#')) return;
  const [u, v] = line.split('\t');
  if (u === v) graph.mergeNode(u);
  else graph.mergeEdge(u, v);
}

let rest = '';
for await (const text of createReadStream(process.argv[2], 'latin1')) {
  const lines = (rest + text).split('\n');
  rest = lines.pop();
  lines.forEach(addLine);
}
addLine(rest);

const nodes = graph.mapNodes((id) => ({ id, degree: graph.degree(id) }));
nodes.sort((a, b) => a.degree - b.degree);
const rank = new Map(nodes.map(({ id }, index) => [id, index]));
const later = nodes.map(({ id }, u) =>
  graph.mapNeighbors(id, (other) => rank.get(other)).filter((v) => v > u),
);

const counts = new Float64Array(nodes.length);
const markedBy = new Int32Array(nodes.length).fill(-1);
later.forEach((list, u) => {
  for (const v of list) markedBy[v] = u;
  for (const v of list) {
    for (const w of later[v]) {
      if (markedBy[w] !== u) continue;
      counts[u]++;
      counts[v]++;
      counts[w]++;
    }
  }
});
nodes.forEach(({ id, degree }, v) => {
  const clustering = degree < 2 ? 0 : (2 * counts[v]) / (degree * (degree - 1));
  graph.setNodeAttribute(id, 'clustering', clustering);
});

const triangles = counts.reduce((sum, count) => sum + count, 0) / 3;
console.log(JSON.stringify({ edges: graph.size, triangles }));
