// Copies of an edge file for the peers that cannot read it as published.
import { readFileSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';

const CLEANED_NOTE =
  'We read the published file. The peers cannot, so they get a copy made beforehand: ' +
  'renumbered from 0, with no comments, repeats or self-loops.';

/** The neighbour lists of an edge file with integer ids, renumbered in id order. */
function readLists(file) {
  const pairs = readFileSync(file, 'latin1')
    .split('\n')
    .filter((line) => /^\d/.test(line))
    .map((line) => line.split(/\s+/, 2).map(Number))
    // quick-cliques would count a vertex that has only a self-loop as a maximal clique.
    .filter(([u, v]) => u !== v);
  const ids = [...new Set(pairs.flat())].sort((a, b) => a - b);
  const numbers = new Map(ids.map((id, v) => [id, v]));
  const lists = ids.map(() => []);
  for (const [u, v] of pairs) {
    lists[numbers.get(u)].push(numbers.get(v));
    lists[numbers.get(v)].push(numbers.get(u));
  }
  return lists.map((list) => [...new Set(list)].sort((a, b) => a - b));
}

const edgesOf = (lists) =>
  lists.flatMap((list, u) => list.filter((v) => u < v).map((v) => `${u} ${v}`));

/** The peers' formats, by suffix. */
const FORMATS = {
  // Each edge once, for kClist, PivotScale and AccTD's converter.
  el: edgesOf,
  // The same after a line of two counts, for PKT.
  counted(lists) {
    const edges = edgesOf(lists);
    return [`${lists.length} ${edges.length}`].concat(edges);
  },
  // Two counts, then each edge both ways, for RMCE and quick-cliques.
  arcs(lists) {
    const arcs = lists.flatMap((list, u) => list.map((v) => `${u},${v}`));
    return [lists.length, arcs.length].concat(arcs);
  },
};

export function cleaned(bench, file, suffix) {
  const write = (path) => writeFileSync(path, `${FORMATS[suffix](readLists(file)).join('\n')}\n`);
  if (!bench.findings.notes.includes(CLEANED_NOTE)) bench.note(CLEANED_NOTE);
  return bench.cached(`${basename(file).replace(/\..*/, '')}-cleaned.${suffix}`, write);
}
