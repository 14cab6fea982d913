/** The raw medial axis: the part of the surface samples' Voronoi diagram that lies inside the solid. */
import { circumcentre, type Tetrahedralisation } from "../geometry/delaunay.ts";
import { DisjointSets } from "../geometry/disjoint_sets.ts";
import type { MedialMesh } from "../geometry/medial_mesh.ts";
import { bounds, counting } from "../geometry/mesh.ts";
import { windingNumber } from "../geometry/queries/crossings.ts";
import { rayCaster } from "../geometry/queries/ray_caster.ts";
import type { Solid } from "../geometry/solid.ts";
import { pointAt } from "../geometry/vector.ts";

/** The Voronoi vertex of each tetrahedron, and a bit for each of its four Voronoi edges that misses the surface. */
interface Voronoi {
  centres: Float64Array;
  clearEdges: Uint8Array;
  inside: Uint8Array;
}

function classify({ bvh, mesh }: Solid, cells: Tetrahedralisation): Voronoi {
  const count = cells.tetrahedra.length / 4;
  const { min, max } = bounds(mesh.positions);
  const centres = new Float64Array(3 * count), clearEdges = new Uint8Array(count), inside = new Uint8Array(count);
  const regions = new DisjointSets(count);
  const cast = rayCaster(bvh);
  for (let t = 0; t < count; t++) {
    const centre = circumcentre(cells, t);
    const x = centre[0], y = centre[1], z = centre[2];
    for (let k = 0; k < 3; k++) centres[3 * t + k] = centre[k];
    // For now, only inside the bounding box.
    inside[t] = +(x > min[0] && x < max[0] && y > min[1] && y < max[1] && z > min[2] && z < max[2]);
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
  return { centres, clearEdges, inside };
}

/**
 * Lists the corners of the Voronoi face of the Delaunay edge ij of tetrahedron t, and returns how many: 0 unless its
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
  const a = tetrahedra[4 * t + i], b = tetrahedra[4 * t + j];
  let count = 0;
  for (let at = t, from = -1; at !== t || from < 0;) {
    // Of the two faces that hold the edge ab, the one that the walk did not come by.
    let k = 4 * at;
    while (tetrahedra[k] === a || tetrahedra[k] === b || (from >= 0 && neighbours[k] === from)) k++;
    if (!(clearEdges[at] >> (k & 3) & 1) || neighbours[k] < t) return 0;
    ring[count++] = at;
    from = at;
    at = neighbours[k];
  }
  return count;
}

/** The distance from a Voronoi vertex to the nearest tangent plane of its four samples. */
function radiusOf(
  { positions, tetrahedra }: Tetrahedralisation,
  normals: ArrayLike<number>,
  centres: Float64Array,
  t: number,
): number {
  let radius = Infinity;
  for (let k = 4 * t; k < 4 * t + 4; k++) {
    let height = 0;
    for (let i = 0, s = 3 * tetrahedra[k]; i < 3; i++) {
      height += (positions[s + i] - centres[3 * t + i]) * normals[s + i];
    }
    radius = Math.min(radius, Math.abs(height));
  }
  return radius;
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
    if (u > t && clearEdges[t] >> i & 1) edges.push(t, u);
    for (let j = 0; j < i; j++) {
      const count = voronoiFace(cells, clearEdges, t, i, j, ring);
      for (let k = 2; k < count; k++) {
        faces.push(t, ring[k - 1], ring[k]);
        if (k < count - 1) edges.push(t, ring[k]);
      }
    }
  }
}

/** Radii are distances to the samples' tangent planes: the ball through the samples bulges out between them. */
export function innerVoronoi(solid: Solid, cells: Tetrahedralisation, normals: ArrayLike<number>): MedialMesh {
  const { centres, clearEdges, inside } = classify(solid, cells);
  const kept = counting(inside.length).filter((t) => inside[t]);
  const index = new Uint32Array(inside.length);
  const edges: number[] = [], faces: number[] = [], ring: number[] = [];
  const positions = new Float64Array(3 * kept.length), radii = new Float64Array(kept.length);
  kept.forEach((t, v) => {
    index[t] = v;
    for (let k = 0; k < 3; k++) positions[3 * v + k] = centres[3 * t + k];
    radii[v] = radiusOf(cells, normals, centres, t);
    addCellsAt(cells, clearEdges, t, edges, faces, ring);
  });
  const renumbered = (list: number[]): Uint32Array => {
    const numbers = new Uint32Array(list.length);
    for (let k = 0; k < list.length; k++) numbers[k] = index[list[k]];
    return numbers;
  };
  return { positions, radii, edges: renumbered(edges), faces: renumbered(faces) };
}
