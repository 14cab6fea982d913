/** Moves the copies of split vertices apart, far enough to leave a real passage between them. */
import type { Checkpoint } from "../base/progress.ts";
import { sameVertices } from "../geometry/coincident.ts";
import { bounds, type Mesh, triangleCorners } from "../geometry/mesh.ts";
import { trianglesCross } from "../geometry/predicates.ts";
import { buildBvh } from "../geometry/queries/bvh.ts";
import { addScaled, pointAt, scale, unit, type Vec3 } from "../geometry/vector.ts";
import { distanceToTriangles, shortestEdges, trianglesWithin } from "./draft.ts";
import { offsetDirections } from "./offsets.ts";
import { SurfaceEditor } from "./surface_editor.ts";

/** The most that a copy moves, as shares of the longest side and of its shortest edge. */
const OF_SIZE = 1e-3, OF_EDGE = 0.1;
/** A move that would cross the surface is tried again at these shares. */
const BACKING_OFF = [1, 0.3, 0.1, 0.01, 0];

/** How far each vertex of a closed manifold would move if it were pinched. */
export function openingsOf(mesh: Mesh): Float64Array {
  const { size } = bounds(mesh.positions);
  return shortestEdges(mesh).map((length) => Math.min(OF_SIZE * size, OF_EDGE * length));
}

/** For each place that several vertices share, a half-edge that leaves each of them. */
function findPinches({ positions, triangles }: Mesh): number[][] {
  const places = sameVertices(positions), shared = new Set(places.filter((place, v) => place !== v));
  const leaving = new Map<number, number>();
  triangles.forEach((v, h) => shared.has(places[v]) && leaving.set(v, h));
  return [...Map.groupBy(leaving.values(), (h) => places[triangles[h]]).values()].filter(({ length }) => length > 1);
}

/** How many pairs of a fan's triangle and another cross. */
function fanCrossings(mesh: Mesh, fan: number[], others: number[]): number {
  const own = fan.map((t) => triangleCorners(mesh, t));
  return others.reduce((count, t) => {
    const corners = triangleCorners(mesh, t);
    return count + own.filter((triangle) => trianglesCross(...triangle, ...corners)).length;
  }, 0);
}

/** Moves each copy by at least `least`, unless it would cross the surface whichever way. Counts the pinches. */
export async function openPinches(mesh: Mesh, least: number, checkpoint: Checkpoint): Promise<number> {
  const pinches = findPinches(mesh);
  if (pinches.length === 0) return 0;
  const { positions, triangles } = mesh, reach = 2 * OF_SIZE * bounds(positions).size, openings = openingsOf(mesh);
  const editor = new SurfaceEditor(mesh), bvh = buildBvh(mesh), offsets = offsetDirections(mesh);
  const fanOf = (h: number): number[] => editor.around(h).map((g) => g / 3 | 0);
  const withdraw = (h: number, copies: number[]): void => {
    const v = triangles[h], at = pointAt(positions, v), fan = fanOf(h);
    const rivals = copies.filter((g) => g !== h).flatMap(fanOf), outward = unit(pointAt(offsets, v));
    const room = (way: Vec3): number => distanceToTriangles(mesh, rivals, addScaled(at, way, openings[v]));
    const ways = [unit(editor.intoCone(h)), outward, scale(outward, -1)].sort((a, b) => room(b) - room(a));
    const others = trianglesWithin(bvh, fan.flatMap((t) => triangleCorners(mesh, t)), reach);
    const before = fanCrossings(mesh, fan, others);
    for (const step of new Set(BACKING_OFF.map((share) => Math.max(least, share * openings[v])))) {
      for (const way of ways) {
        positions.set(addScaled(at, way, step), 3 * v);
        if (fanCrossings(mesh, fan, others) <= before) return;
      }
    }
    positions.set(at, 3 * v);
  };
  for (const [i, copies] of pinches.entries()) {
    await checkpoint(i / pinches.length);
    for (const h of copies) withdraw(h, copies);
  }
  return pinches.length;
}
