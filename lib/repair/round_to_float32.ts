/** STL joins triangles by the float32 coordinates of their corners, so vertices that round to one point would open a solid. */
import { sameVertices } from "../geometry/coincident.ts";
import { compactMesh, type Mesh } from "../geometry/mesh.ts";
import { degenerateTriangles, removeDegenerate } from "./degenerate.ts";
import { edgeRings, isManifoldEdge } from "./edges.ts";

/** Neighbouring float32 numbers differ by at most this share. */
const SPACING = 2 ** -23;
/** A few rounds part all vertices, unless the shape is beyond the range of float32. */
const MOST_ROUNDS = 50;

/**
 * A closed mesh with float32 coordinates, no two vertices at one point, and the same topology. Triangles too thin for
 * those coordinates are collapsed or flipped away. Any other mesh is returned as it is: its seams may be meant to meet.
 */
export function roundToFloat32(mesh: Mesh): Mesh {
  const { triangles } = mesh, rings = edgeRings(mesh);
  if (!rings.every((g, h) => isManifoldEdge(rings, h) && triangles[g] !== triangles[h])) return mesh;
  const draft = compactMesh(mesh.positions.map(Math.fround), triangles);
  const step = SPACING * draft.positions.reduce((most, x) => Math.max(most, Math.abs(x)), 0);
  removeDegenerate(draft, degenerateTriangles(draft, step), step);
  const rounded = compactMesh(draft.positions, draft.triangles), { positions } = rounded;
  // Vertices that still meet cannot be merged without a pinch, so they step apart.
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const same = sameVertices(positions), repeats = [...same.keys()].filter((v) => same[v] !== v);
    if (repeats.length === 0) break;
    for (const v of repeats) {
      const at = 3 * v + (v + round) % 3;
      positions[at] = Math.fround(positions[at] + (round + 1) * step);
    }
  }
  return rounded;
}
