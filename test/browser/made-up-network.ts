import { randomFrom } from '../server/support.js';

const COLORS = 'amber ash azure coral dusk fern gold jade lilac mint moss onyx plum rust sage teal';
const ANIMALS = 'crane crow elk finch fox hare heron ibis koi lark lynx moth newt otter owl wren';

function nameOf(index: number) {
  const [colors, animals] = [COLORS.split(' '), ANIMALS.split(' ')];
  const name = `${colors[index % 16]}-${animals[(index + (index >> 4)) % 16]}`;
  return index < 256 ? name : `${name}${index >> 8}`;
}

/** Edges in order of arrival. Newcomers befriend someone, then some of that one's friends. */
export function madeUpNetwork(size: number, seed = 7) {
  const random = randomFrom(seed);
  const friends = [[]];
  const pairs = [];
  function join(u, v) {
    pairs.push([nameOf(u), nameOf(v)]);
    if (u === v || friends[u].includes(v)) return;
    friends[u].push(v);
    friends[v].push(u);
  }

  for (let newcomer = 1; newcomer < size; newcomer++) {
    const host = Math.floor(random() * newcomer);
    const circle = [...friends[host]];
    friends.push([]);
    join(newcomer, host);
    // Introductions come in waves, which gives the charts some shape.
    const warmth = 0.36 + 0.12 * Math.sin((9 * newcomer) / size);
    for (const friend of circle) if (random() < warmth) join(newcomer, friend);
    if (random() < 0.3) join(newcomer, Math.floor(random() * newcomer));
  }
  return pairs;
}
