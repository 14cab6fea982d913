/** The solid that an open or self-intersecting surface winds round, as a field for manifold-3d to contour. */
import { buildBvh } from "../geometry/bvh.ts";
import { distanceToSurface } from "../geometry/bvh_queries.ts";
import { bounds, type Mesh } from "../geometry/mesh.ts";
import { dot, pointAt, sub, type Vec3 } from "../geometry/vector.ts";
import { areaNormals, sum, triangleAreas } from "./draft.ts";
import { windingField } from "./winding_field.ts";

/** Grid squares over the surface: as a rule, and at most, for thin walls. Each gives about five raw triangles. */
const SQUARES = 16_000, MOST_SQUARES = 120_000;
const MOST_CELLS = 3_000_000;
/** The side of the blocks, in cells, that are settled at once when they lie away from the surface. */
const BLOCK = 4;
/** Within this of one half, the winding number rather than the distance shapes the surface: that is, across holes. */
const BLEND = 1 / 8;

/** A cell size that resolves the surface and its mean thickness 2V/A, within the budget. The mesh is about the origin. */
export function gridSpacing(mesh: Mesh): number {
  const area = sum(triangleAreas(mesh)), normals = areaNormals(mesh), { min, max, size } = bounds(mesh.positions);
  let volume = 0;
  for (let t = 0; t < normals.length / 3; t++) {
    volume += dot(pointAt(normals, t), pointAt(mesh.positions, mesh.triangles[3 * t])) / 6;
  }
  const wanted = Math.min(Math.sqrt(area / SQUARES), Math.abs(volume) / area / 2);
  const box = sub(max, min).reduce((product, side) => product * (side + size / 100), 1);
  return Math.max(wanted, Math.sqrt(area / MOST_SQUARES), Math.cbrt(box / MOST_CELLS));
}

/** Positive where the winding number exceeds one half in size; near the surface, the signed distance to it. */
export function solidField(mesh: Mesh, spacing: number): (p: Vec3) => number {
  const bvh = buildBvh(mesh), winding = windingField(bvh), side = BLOCK * spacing, blocks = new Map<number, number>();
  const inside = (x: number, y: number, z: number): number =>
    Math.max(-1, Math.min(1, (Math.abs(winding(x, y, z)) - 0.5) / BLEND));
  const settle = (i: number, j: number, k: number): number => {
    const x = (i + 0.5) * side, y = (j + 0.5) * side, z = (k + 0.5) * side;
    if (distanceToSurface(bvh, x, y, z) < 0.87 * side + spacing) return 0;
    let votes = inside(x, y, z);
    for (let c = 0; c < 8; c++) votes += inside((i + (c & 1)) * side, (j + (c >> 1 & 1)) * side, (k + (c >> 2)) * side);
    return Math.abs(votes) === 9 ? Math.sign(votes) * side : 0;
  };
  return ([x, y, z]): number => {
    const i = Math.floor(x / side), j = Math.floor(y / side), k = Math.floor(z / side), key = (i * 1024 + j) * 1024 + k;
    if (!blocks.has(key)) blocks.set(key, settle(i, j, k));
    return blocks.get(key) || inside(x, y, z) * Math.min(side, distanceToSurface(bvh, x, y, z));
  };
}
