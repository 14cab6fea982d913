/** The raw medial axis: the part of the surface samples' Voronoi diagram that lies inside the solid. */
import { circumcentre, type Tetrahedralisation } from "../geometry/delaunay.ts";
import { DisjointSets } from "../geometry/disjoint_sets.ts";
import type { MedialMesh } from "../geometry/medial_mesh.ts";
import { bounds } from "../geometry/mesh.ts";
import { windingNumber } from "../geometry/queries/crossings.ts";
import { rayCaster } from "../geometry/queries/ray_caster.ts";
import type { Solid } from "../geometry/solid.ts";
import { pointAt } from "../geometry/vector.ts";

/** The Voronoi vertex of each tetrahedron, and a bit for each of its four Voronoi edges that misses the surface. */
interface Voronoi {
  centres: Float64Array;
  radii: Float64Array;
  clearEdges: Uint8Array;
  inside: Uint8Array;
}

/** How far a Voronoi vertex lies under the tangent plane of sample s. */
function depthUnder(
  { positions }: Tetrahedralisation,
  normals: Float64Array,
  s: number,
  centres: Float64Array,
  t: number,
): number {
  let depth = 0;
  for (let i = 0; i < 3; i++) depth += (positions[3 * s + i] - centres[3 * t + i]) * normals[3 * s + i];
  return depth;
}

function classify({ bvh, mesh }: Solid, cells: Tetrahedralisation, normals: Float64Array): Voronoi {
  const count = cells.tetrahedra.length / 4;
  const { min, max } = bounds(mesh.positions);
  const centres = new Float64Array(3 * count), clearEdges = new Uint8Array(count), inside = new Uint8Array(count);
  const radii = new Float64Array(count), regions = new DisjointSets(count);
  const cast = rayCaster(bvh);
  for (let t = 0; t < count; t++) {
    const centre = circumcentre(cells, t);
    const x = centre[0], y = centre[1], z = centre[2];
    for (let k = 0; k < 3; k++) centres[3 * t + k] = centre[k];
    if (!(x > min[0] && x < max[0] && y > min[1] && y < max[1] && z > min[2] && z < max[2])) continue;
    // A vertex in front of all its four samples is outside, and needs no rays.
    radii[t] = Infinity;
    for (let k = 4 * t; k < 4 * t + 4; k++) {
      const depth = depthUnder(cells, normals, cells.tetrahedra[k], centres, t);
      radii[t] = Math.min(radii[t], Math.abs(depth));
      if (depth > 0) inside[t] = 1;
    }
    for (let k = 0; k < 4 && inside[t]; k++) {
      const u = cells.neighbours[4 * t + k];
      if (u < 0 || u > t || !inside[u]) continue;
      if (cast(x, y, z, centres[3 * u] - x, centres[3 * u + 1] - y, centres[3 * u + 2] - z, 1) < 1) continue;
      clearEdges[t] |= 1 << k;
      let back = 0;
      while (cells.neighbours[4 * u + back] !== t) back++;
      clearEdges[u] |= 1 << back;
      regions.union(t, u);
    }
  }
  // Vertices joined by clear edges lie on one side of the surface, so one test serves them all.
  for (let t = 0; t < count; t++) {
    if (!inside[t]) continue;
    const first = regions.find(t);
    inside[t] = first === t ? +(windingNumber(bvh, pointAt(centres, t)) > 0) : inside[first];
  }
  return { centres, radii, clearEdges, inside };
}

/**
 * Lists the corners of the Voronoi face between edges i and j of vertex t, and returns how many: 0 unless its
 * sides are all clear and t is its least corner.
 */
function voronoiFace(
  cells: Tetrahedralisation,
  clearEdges: Uint8Array,
  t: number,
  i: number,
  j: number,
  ring: number[],
): number {
  const { tetrahedra, neighbours } = cells;
  let count = 0;
  // The way leaves a tetrahedron opposite its corner k. The face's other corner, beside the two of the edge, is `kept`.
  for (let at = t, k = j, kept = tetrahedra[4 * t + i]; at !== t || count === 0;) {
    const onward = neighbours[4 * at + k];
    if (!(clearEdges[at] >> k & 1) || onward < t) return 0;
    ring[count++] = at;
    let back = 0;
    while (neighbours[4 * onward + back] !== at) back++;
    for (k = 0; tetrahedra[4 * onward + k] !== kept;) k++;
    kept = tetrahedra[4 * onward + back];
    at = onward;
  }
  return count;
}

/** Adds the Voronoi edges and faces whose least corner is t. Faces are cut into fans. */
function addCellsAt(
  cells: Tetrahedralisation,
  clearEdges: Uint8Array,
  t: number,
  edges: number[],
  faces: number[],
  ring: number[],
): void {
  for (let i = 0; i < 4; i++) {
    const u = cells.neighbours[4 * t + i];
    if (u < t || !(clearEdges[t] >> i & 1)) continue;
    edges.push(t, u);
    for (let j = 0; j < i; j++) {
      if (cells.neighbours[4 * t + j] < t) continue;
      const count = voronoiFace(cells, clearEdges, t, i, j, ring);
      for (let k = 2; k < count; k++) {
        faces.push(t, ring[k - 1], ring[k]);
        if (k < count - 1) edges.push(t, ring[k]);
      }
    }
  }
}

/** Radii are distances to the samples' tangent planes: the ball through the samples bulges out between them. */
export function innerVoronoi(solid: Solid, cells: Tetrahedralisation, normals: Float64Array): MedialMesh {
  const { centres, radii, clearEdges, inside } = classify(solid, cells, normals);
  const index = new Uint32Array(inside.length), positions = new Float64Array(centres.length);
  const edges: number[] = [], faces: number[] = [], ring: number[] = [];
  let count = 0;
  for (let t = 0; t < inside.length; t++) {
    if (!inside[t]) continue;
    for (let k = 0; k < 3; k++) positions[3 * count + k] = centres[3 * t + k];
    radii[count] = radii[t];
    index[t] = count++;
    addCellsAt(cells, clearEdges, t, edges, faces, ring);
  }
  const renumbered = (list: number[]): Uint32Array => {
    const numbers = new Uint32Array(list);
    for (let k = 0; k < numbers.length; k++) numbers[k] = index[numbers[k]];
    return numbers;
  };
  return {
    positions: positions.slice(0, 3 * count),
    radii: radii.slice(0, count),
    edges: renumbered(edges),
    faces: renumbered(faces),
  };
}
