// From a stretch of moves to the block of those records that pass the conditions.
import { compareIds } from '../graph/ids/id-table.js';
import type { Ids } from '../graph/ids/ids.js';
import { MoveKind } from '../pipeline/moves.js';
import type { EventBlock } from './block.js';
import { CELLS, type Scene } from './cells.js';
import { type Column, KINDS } from './columns.js';
import type { Condition } from './conditions.js';

/** Gives a number whose sign tells how a cell compares with the condition's value. */
function comparerOf({ value, holdsIf }: Condition, ids: Ids): (cell: number) => number {
  if (typeof value === 'number') return (cell) => cell - value;
  const [ifLess, , ifGreater] = holdsIf;
  if (ifLess !== ifGreater) return (vertex) => compareIds(ids.idOf(vertex), value);
  const wanted = ids.find(value);
  return (vertex) => vertex - wanted;
}

function keepPassing(scene: Scene, picked: Int32Array, condition: Condition, ids: Ids): Int32Array {
  const [, cellOf] = CELLS[condition.column];
  const [ifLess, ifEqual, ifGreater] = condition.holdsIf;
  const compare = comparerOf(condition, ids);
  let count = 0;
  for (let row = 0; row < picked.length; row++) {
    const order = compare(cellOf(scene, picked[row]));
    if (order < 0 ? ifLess : order > 0 ? ifGreater : ifEqual) picked[count++] = picked[row];
  }
  return picked.subarray(0, count);
}

/** The records' places in the stretch. */
export function pickRecords(scene: Scene, conditions: readonly Condition[], ids: Ids): Int32Array {
  const { first, pairs } = scene.stretch;
  const { kinds } = scene.moves;
  const records = new Int32Array(pairs.length / 2);
  let count = 0;
  for (let i = 0; i < records.length; i++) {
    if (kinds[first + i] !== MoveKind.Expiry) records[count++] = i;
  }
  return conditions.reduce(
    (picked: Int32Array, condition) => keepPassing(scene, picked, condition, ids),
    records.subarray(0, count),
  );
}

export function blockOf(
  scene: Scene,
  picked: Int32Array,
  columns: readonly Column[],
  ids: Ids,
): EventBlock {
  const count = picked.length;
  const room = new Float64Array(count * columns.length);
  const cells = new Map<Column, Float64Array>();
  const listed: number[] = [];
  const texts: string[] = [];
  const { keys } = ids;
  const codeOf = (vertex: number): number =>
    keys[vertex] >= 0 ? keys[vertex] : -texts.push(ids.idOf(vertex));

  columns.forEach((column, place) => {
    const [, cellOf] = CELLS[column];
    const own = room.subarray(place * count, (place + 1) * count);
    for (let row = 0; row < count; row++) own[row] = cellOf(scene, picked[row]);
    if (KINDS[column] === 'id')
      for (let row = 0; row < count; row++) own[row] = codeOf(own[row] | 0);
    cells.set(column, own);
  });
  for (const i of cells.has('common') ? picked : []) {
    const { cornerStarts } = scene.figures;
    const common = scene.stretch.corners.slice(cornerStarts[i], cornerStarts[i + 1]);
    for (const vertex of common.sort((u, v) => ids.compare(u, v))) listed.push(codeOf(vertex));
  }
  return { count, cells, listed, texts };
}
