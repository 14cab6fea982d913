/** A relief that was scanned from one side may dip below its rim, where a plain lid would cut holes in it. */
import {
  type Mesh,
  nextHalfedge,
  portion,
  type Shell,
  surfaceArea,
  triangleAt,
  triangleCorners,
} from "../../geometry/mesh.ts";
import { buildBvh } from "../../geometry/queries/bvh.ts";
import { castRay } from "../../geometry/queries/bvh_queries.ts";
import { windingNumber } from "../../geometry/queries/crossings.ts";
import { add, addScaled, areaNormal, pointAt, scale, unit, type Vec3 } from "../../geometry/vector.ts";
import { append } from "../draft.ts";
import { edgeRings, patchRoots } from "../edges.ts";

/** Only lids with this share of their part's area are tried, and lowered by at most this share of their width. */
const LEAST_AREA = 0.05, DEEPEST = 0.15;

/** How far the part's own surface comes out through the lid, which faces `outward`. */
function protrusion(mesh: Mesh, part: Shell, own: number[], lid: Mesh, outward: Vec3): number {
  const ofLid = buildBvh(lid), ofPart = buildBvh(portion(mesh, part.triangles));
  const limit = DEEPEST * Math.sqrt(surfaceArea(lid));
  let deepest = 0;
  for (const v of new Set(own.flatMap((t) => triangleAt(mesh.triangles, t)))) {
    const p = pointAt(mesh.positions, v), depth = castRay(ofLid, ...p, ...scale(outward, -1), limit);
    if (depth <= deepest || depth === limit || depth < limit / 1000) continue;
    // Between the two, the part is inside out.
    if (windingNumber(ofPart, addScaled(p, outward, -depth / 2)) * part.volume < 0) deepest = depth;
  }
  return deepest;
}

/** Moves a lid, and joins it to its rim by a wall. */
function shift(mesh: Mesh, lid: number[], move: Vec3): void {
  const corners = lid.flatMap((t) => triangleAt(mesh.triangles, t)), vertices = [...new Set(corners)];
  const copies = new Map(vertices.map((v, i) => [v, mesh.positions.length / 3 + i])), wall: number[] = [];
  edgeRings(portion(mesh, lid)).forEach((g, h) => {
    const a = corners[h], b = corners[nextHalfedge(h)];
    if (g === h) wall.push(a, b, copies.get(b)!, a, copies.get(b)!, copies.get(a)!);
    mesh.triangles[3 * lid[h / 3 | 0] + h % 3] = copies.get(a)!;
  });
  append(mesh, vertices.flatMap((v) => add(pointAt(mesh.positions, v), move)), wall);
}

/** Moves each large lid of a part until it is `clearance` clear of the part's own surface. Returns how many moved. */
export function lowerLids(mesh: Mesh, part: Shell, firstLid: number, clearance: number): number {
  const own = part.triangles.filter((t) => t < firstLid), added = part.triangles.filter((t) => t >= firstLid);
  if (own.length === 0 || added.length === 0) return 0;
  const roots = patchRoots(edgeRings(portion(mesh, added))), least = LEAST_AREA * surfaceArea(portion(mesh, own));
  const moves: [number[], Vec3][] = [];
  for (const triangles of Map.groupBy(added, (_, i) => roots[i]).values()) {
    const lid = portion(mesh, triangles);
    if (surfaceArea(lid) < least) continue;
    const facing = triangles.map((t) => areaNormal(...triangleCorners(mesh, t))).reduce(add);
    const outward = scale(unit(facing), Math.sign(part.volume)), depth = protrusion(mesh, part, own, lid, outward);
    if (depth > 0) moves.push([triangles, scale(outward, depth + clearance)]);
  }
  for (const [triangles, move] of moves) shift(mesh, triangles, move);
  return moves.length;
}
