import { identity, lastValueFrom, toArray } from 'rxjs';
import { countTriangles } from '../../operators/countTriangles.js';
import { dedupe } from '../../operators/dedupe.js';
import { emitEvery } from '../../operators/emitEvery.js';
import { maintainAdjacency } from '../../operators/maintainAdjacency.js';
import { normalize } from '../../operators/normalize.js';

export function counted(source, graph, options = {}) {
  return source.pipe(
    normalize(graph, options),
    dedupe(graph),
    maintainAdjacency(graph),
    countTriangles(graph),
  );
}

/** Runs the whole pipeline, and gives its reports. */
export function reportsOf(source, graph, { every = undefined, save = identity, ...options } = {}) {
  return lastValueFrom(counted(source, graph, options).pipe(save, emitEvery(every), toArray()));
}
