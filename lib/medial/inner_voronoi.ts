/** The raw medial axis: the part of the surface samples' Voronoi diagram that lies inside the solid. */
import { circumcentre, type Tetrahedralisation } from "../geometry/delaunay.ts";
import { DisjointSets } from "../geometry/disjoint_sets.ts";
import type { MedialMesh } from "../geometry/medial_mesh.ts";
import { bounds } from "../geometry/mesh.ts";
import { windingNumber } from "../geometry/queries/crossings.ts";
import { rayCaster } from "../geometry/queries/ray_caster.ts";
import type { Solid } from "../geometry/solid.ts";
import { dot, pointAt, sub } from "../geometry/vector.ts";

/** The Voronoi vertex of each tetrahedron, and a bit for each of its four Voronoi edges that misses the surface. */
interface Voronoi {
  centres: Float64Array;
  clearEdges: Uint8Array;
  inside: Uint8Array;
}

function classify({ bvh, mesh }: Solid, cells: Tetrahedralisation): Voronoi {
  const count = cells.tetrahedra.length / 4, { min, max } = bounds(mesh.positions);
  const centres = new Float64Array(3 * count), clearEdges = new Uint8Array(count), inside = new Uint8Array(count);
  const regions = new DisjointSets(count);
  for (let t = 0; t < count; t++) {
    const c = circumcentre(cells, t), [x, y, z] = c;
    centres.set(c, 3 * t);
    inside[t] = +(x > min[0] && x < max[0] && y > min[1] && y < max[1] && z > min[2] && z < max[2]);
    for (let k = 0; k < 4 && inside[t]; k++) {
      const u = cells.neighbours[4 * t + k];
      if (u < 0 || u > t || !inside[u]) continue;
      if (rayCaster(bvh)(x, y, z, centres[3 * u] - x, centres[3 * u + 1] - y, centres[3 * u + 2] - z, 1) < 1) continue;
      clearEdges[t] |= 1 << k;
      clearEdges[u] |= 1 << cells.neighbours.indexOf(t, 4 * u) - 4 * u;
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

/** The Voronoi face of the Delaunay edge ij of tetrahedron t, if its sides are all clear and t is its least corner. */
function voronoiFace(cells: Tetrahedralisation, { clearEdges }: Voronoi, t: number, i: number, j: number): number[] {
  const { tetrahedra, neighbours } = cells, a = tetrahedra[4 * t + i], b = tetrahedra[4 * t + j], ring: number[] = [];
  for (let at = t, from = -1; at !== t || from < 0;) {
    let k = 4 * at;
    while (tetrahedra[k] === a || tetrahedra[k] === b || (from >= 0 && neighbours[k] === from)) k++;
    if (!(clearEdges[at] >> (k & 3) & 1) || neighbours[k] < t) return [];
    ring.push(from = at);
    at = neighbours[k];
  }
  return ring;
}

/** Radii are distances to the samples' tangent planes: the ball through the samples bulges out between them. */
export function innerVoronoi(solid: Solid, cells: Tetrahedralisation, normals: ArrayLike<number>): MedialMesh {
  const voronoi = classify(solid, cells);
  const index = new Int32Array(voronoi.inside.length), positions: number[] = [], radii: number[] = [];
  for (let t = 0; t < index.length; t++) {
    if (!voronoi.inside[t]) continue;
    const centre = pointAt(voronoi.centres, t);
    let radius = Infinity;
    for (let k = 4 * t; k < 4 * t + 4; k++) {
      const s = cells.tetrahedra[k];
      radius = Math.min(radius, Math.abs(dot(sub(pointAt(cells.positions, s), centre), pointAt(normals, s))));
    }
    index[t] = radii.push(radius) - 1;
    positions.push(centre[0], centre[1], centre[2]);
  }
  const edges: number[] = [], faces: number[] = [];
  for (let t = 0; t < index.length; t++) {
    for (let i = 0; i < 4 && voronoi.inside[t]; i++) {
      const u = cells.neighbours[4 * t + i];
      if (u > t && voronoi.clearEdges[t] >> i & 1) edges.push(index[t], index[u]);
      for (let j = 0; j < i; j++) {
        const ring = voronoiFace(cells, voronoi, t, i, j);
        for (let k = 2; k < ring.length; k++) {
          faces.push(index[t], index[ring[k - 1]], index[ring[k]]);
          if (k < ring.length - 1) edges.push(index[t], index[ring[k]]);
        }
      }
    }
  }
  return {
    positions: Float64Array.from(positions),
    radii: Float64Array.from(radii),
    edges: Uint32Array.from(edges),
    faces: Uint32Array.from(faces),
  };
}
