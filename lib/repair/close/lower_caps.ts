/** A relief that was scanned from one side may dip below its rim, where a plain cap would cut holes in it. */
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
import { rayCaster } from "../../geometry/queries/ray_caster.ts";
import { windingNumber } from "../../geometry/queries/crossings.ts";
import { add, addScaled, areaNormal, pointAt, scale, unit, type Vec3 } from "../../geometry/vector.ts";
import { append } from "../draft.ts";
import { edgeRings, patchRoots } from "../edges.ts";

/** Only caps with this share of their part's area are tried, and lowered by at most this share of their width. */
const LEAST_AREA = 0.05, DEEPEST = 0.15;

/** How far the part's own surface comes out through the cap, which faces `outward`. */
function protrusion(mesh: Mesh, part: Shell, own: number[], cap: Mesh, outward: Vec3): number {
  const ofCap = buildBvh(cap), ofPart = buildBvh(portion(mesh, part.triangles));
  const limit = DEEPEST * Math.sqrt(surfaceArea(cap));
  let deepest = 0;
  for (const v of new Set(own.flatMap((t) => triangleAt(mesh.triangles, t)))) {
    const p = pointAt(mesh.positions, v), depth = rayCaster(ofCap)(...p, ...scale(outward, -1), limit);
    if (depth <= deepest || depth === limit || depth < limit / 1000) continue;
    // Between the two, the part is inside out.
    if (windingNumber(ofPart, addScaled(p, outward, -depth / 2)) * part.volume < 0) deepest = depth;
  }
  return deepest;
}

/** Moves a cap, and joins it to its rim by a wall. */
function shift(mesh: Mesh, cap: number[], move: Vec3): void {
  const corners = cap.flatMap((t) => triangleAt(mesh.triangles, t)), vertices = [...new Set(corners)];
  const copies = new Map(vertices.map((v, i) => [v, mesh.positions.length / 3 + i])), wall: number[] = [];
  edgeRings(portion(mesh, cap)).forEach((g, h) => {
    const a = corners[h], b = corners[nextHalfedge(h)];
    if (g === h) wall.push(a, b, copies.get(b)!, a, copies.get(b)!, copies.get(a)!);
    mesh.triangles[3 * cap[h / 3 | 0] + h % 3] = copies.get(a)!;
  });
  append(mesh, vertices.flatMap((v) => add(pointAt(mesh.positions, v), move)), wall);
}

/** Moves each large cap of a part until it is `clearance` clear of the part's own surface. Returns how many moved. */
export function lowerCaps(mesh: Mesh, part: Shell, firstCap: number, clearance: number): number {
  const own = part.triangles.filter((t) => t < firstCap), added = part.triangles.filter((t) => t >= firstCap);
  if (own.length === 0 || added.length === 0) return 0;
  const roots = patchRoots(edgeRings(portion(mesh, added))), least = LEAST_AREA * surfaceArea(portion(mesh, own));
  const moves: [number[], Vec3][] = [];
  for (const triangles of Map.groupBy(added, (_, i) => roots[i]).values()) {
    const cap = portion(mesh, triangles);
    if (surfaceArea(cap) < least) continue;
    const facing = triangles.map((t) => areaNormal(...triangleCorners(mesh, t))).reduce(add);
    const outward = scale(unit(facing), Math.sign(part.volume)), depth = protrusion(mesh, part, own, cap, outward);
    if (depth > 0) moves.push([triangles, scale(outward, depth + clearance)]);
  }
  for (const [triangles, move] of moves) shift(mesh, triangles, move);
  return moves.length;
}
