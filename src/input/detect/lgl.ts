// LGL has "# vertex", and then a line for each neighbour, with or without a weight. With weights it
// would pass for an edge list with comments, and give a graph of neighbours and weights.

interface Block {
  readonly vertex: string;
  /** A neighbour, and perhaps a weight. */
  readonly rows: string[][];
}

const isNumber = (word: string): boolean => Number.isFinite(Number(word));

/** Nothing unless every line has LGL's form. */
function blocksOf(lines: readonly string[]): Block[] | undefined {
  const blocks: Block[] = [];
  for (const line of lines) {
    const words = line.trim().split(/\s+/);
    if (words[0] === '') continue;
    if (words.length > 2) return undefined;
    if (words[0] === '#' && words.length === 2) blocks.push({ vertex: words[1], rows: [] });
    else if (blocks.length === 0 || !isNumber(words[1] ?? '0')) return undefined;
    else blocks.at(-1)!.rows.push(words);
  }
  return blocks;
}

export function isLgl(lines: readonly string[]): boolean {
  const blocks = blocksOf(lines)?.filter(({ rows }) => rows.length > 0) ?? [];
  const places = new Map(blocks.map(({ vertex }, place) => [vertex, place]));
  if (blocks.length < 2 || places.size < blocks.length) return false;
  const rows = blocks.flatMap((block) => block.rows);
  if (rows.every((words) => words.length === 1)) return true;

  // Under a comment, an edge list soon has some source twice. A vertex lists a neighbour once.
  const listed = blocks.map((block) => new Set(block.rows.map(([neighbor]) => neighbor)).size);
  if (listed.reduce((sum, count) => sum + count) < 0.9 * rows.length) return false;
  const isShared = rows.some(([neighbor]) => places.has(neighbor));
  const isWhole = (word = '0'): boolean => /^\d+$/.test(word);
  if (!rows.every((words) => words.every(isWhole))) return isShared || blocks.length >= 5;

  // Pairs of integers are taken for an edge list unless much speaks against it: each edge is
  // listed once, so no vertex is a neighbour in its own block or a later one, and weights are few.
  const looksBack = blocks.some((block, place) =>
    block.rows.some(([neighbor]) => (places.get(neighbor) ?? Infinity) <= place),
  );
  const weights = new Set(rows.map(([, weight]) => weight));
  const hasFewWeights = weights.size <= rows.length / 2;
  return (
    !looksBack &&
    blocks.length >= 3 &&
    blocks.every(({ vertex }) => isWhole(vertex)) &&
    hasFewWeights
  );
}
