// Counts every vertex's triangles from scratch, by a method that shares nothing with the
// incremental one: each edge points to its end of higher degree, and a triangle is met once, from
// its lowest corner.
import { QUAD } from '../kernels/layout.js';
import type { Lists } from '../lists/adjacency.js';
import { shared } from '../memory/shared-memory.js';

export function recountTriangles({ headers, slots }: Lists, vertexSlots: number): Float64Array {
  let halfEdges = 0;
  for (let v = 0; v < vertexSlots; v++) halfEdges += headers[2 * v + 1];
  const offsets = shared(Int32Array, vertexSlots + 1);
  const higher = shared(Int32Array, halfEdges / 2);
  for (let u = 0, size = 0; u < vertexSlots; u++) {
    const degree = headers[2 * u + 1];
    for (let i = QUAD * headers[2 * u], end = i + degree; i < end; i++) {
      const v = slots[i];
      if ((headers[2 * v + 1] - degree || v - u) > 0) higher[size++] = v;
    }
    offsets[u + 1] = size;
  }

  const triangles = shared(Float64Array, vertexSlots);
  const isAboveU = shared(Uint8Array, vertexSlots);
  for (let u = 0; u < vertexSlots; u++) {
    for (let i = offsets[u]; i < offsets[u + 1]; i++) isAboveU[higher[i]] = 1;
    for (let i = offsets[u]; i < offsets[u + 1]; i++) {
      const v = higher[i];
      let found = 0;
      for (let j = offsets[v], end = offsets[v + 1]; j < end; j++) {
        if (isAboveU[higher[j]] === 0) continue;
        triangles[higher[j]]++;
        found++;
      }
      triangles[u] += found;
      if (found > 0) triangles[v] += found;
    }
    for (let i = offsets[u]; i < offsets[u + 1]; i++) isAboveU[higher[i]] = 0;
  }
  return triangles;
}
