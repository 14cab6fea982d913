/** Sheets enclose nothing. They are given a thickness, unless the solid is there already. */
import { type Mesh, nextHalfedge } from "../../geometry/mesh.ts";
import type { Bvh } from "../../geometry/queries/bvh.ts";
import { distanceToSurface } from "../../geometry/queries/bvh_queries.ts";
import { windingNumber } from "../../geometry/queries/crossings.ts";
import { pointAt, type Vec3 } from "../../geometry/vector.ts";
import { pointsOver } from "../draft.ts";
import { edgeRings } from "../edges.ts";
import { splitPinches } from "../manifoldness.ts";
import { offsetDirections } from "../offsets.ts";
import { PROBES } from "../tolerances.ts";

/** Whether all of a sheet is within the solid, or within `reach` of it. */
export function liesOn(sheet: Mesh, solid: Bvh, reach: number): boolean {
  const isNear = (p: Vec3): boolean => distanceToSurface(solid, ...p) <= reach || windingNumber(solid, p) !== 0;
  for (let v = 0; v < sheet.positions.length / 3; v++) if (!isNear(pointAt(sheet.positions, v))) return false;
  return pointsOver(sheet, PROBES).every(isNear);
}

/** The closed manifold between the sheet's offsets to both sides. */
export function thickened(sheet: Mesh, thickness: number): Mesh {
  const directions = offsetDirections(sheet), count = directions.length / 3, rings = edgeRings(sheet);
  const positions = new Float64Array(6 * count), corners: number[] = [];
  positions.set(sheet.positions.map((x, i) => x + thickness / 2 * directions[i]));
  positions.set(sheet.positions.map((x, i) => x - thickness / 2 * directions[i]), 3 * count);
  sheet.triangles.forEach((a, h) => {
    const b = sheet.triangles[nextHalfedge(h)], c = sheet.triangles[nextHalfedge(nextHalfedge(h))];
    if (h % 3 === 0) corners.push(a, b, c, a + count, c + count, b + count);
    if (rings[h] === h) corners.push(b, a, a + count, b, a + count, b + count);
  });
  const slab = { positions, triangles: Uint32Array.from(corners) };
  splitPinches(slab, edgeRings(slab));
  return slab;
}
