/** Moves the copies of split vertices apart, far enough to leave a real passage between them. */
import type { Checkpoint } from "../base/progress.ts";
import { coincidentVertices } from "../geometry/coincident.ts";
import { bounds, type Mesh, triangleCorners } from "../geometry/mesh.ts";
import { buildBvh } from "../geometry/queries/bvh.ts";
import { closestOnSimplex, newFoot } from "../geometry/queries/closest_point.ts";
import { addScaled, pointAt, scale, unit, type Vec3 } from "../geometry/vector.ts";
import { sum, usedVertices } from "./draft.ts";
import { fanCrossings, nearFan } from "./fan_crossings.ts";
import { offsetDirections } from "./offsets.ts";
import { SurfaceEditor } from "./surface_editor.ts";

/** The most that a copy moves, as shares of the longest side, of its mean edge and of its shortest edge. */
const OF_SIZE = 1e-3, OF_MEAN_EDGE = 0.05, OF_SHORTEST_EDGE = 0.25;
/** A move that would cross the surface is tried again at these shares. */
const BACKING_OFF = [1, 0.3, 0.1, 0.01, 0];

export interface Pinch {
  /** Where the copies were. */
  at: Vec3;
  /** A half-edge that leaves each copy. */
  copies: number[];
  /** The farthest that one of them moved. */
  opening: number;
}

/** The places that several vertices share. */
function findPinches(mesh: Mesh): Pinch[] {
  const places = coincidentVertices(mesh.positions, usedVertices(mesh), 0);
  const shared = new Set(places.filter((place, v) => place !== v)), leaving = new Map<number, number>();
  mesh.triangles.forEach((v, h) => shared.has(places[v]) && leaving.set(v, h));
  const groups = Map.groupBy(leaving.values(), (h) => places[mesh.triangles[h]]);
  return [...groups].map(([v, copies]) => ({ at: pointAt(mesh.positions, v), copies, opening: 0 }));
}

function distanceToTriangles(mesh: Mesh, triangles: number[], p: Vec3): number {
  const foot = newFoot();
  const distanceTo = (t: number): number =>
    closestOnSimplex(Float64Array.from(triangleCorners(mesh, t).flat()), ...p, foot);
  return triangles.reduce((nearest, t) => Math.min(nearest, distanceTo(t)), Infinity);
}

/** Moves each copy by at least `least`, unless it would cross the surface whichever way. Returns the pinches. */
export async function openPinches(mesh: Mesh, least: number, checkpoint: Checkpoint): Promise<Pinch[]> {
  const pinches = findPinches(mesh);
  if (pinches.length === 0) return [];
  const { positions, triangles } = mesh, farthest = OF_SIZE * bounds(positions).size;
  const editor = new SurfaceEditor(mesh), bvh = buildBvh(mesh), offsets = offsetDirections(mesh);
  const fanOf = (h: number): number[] => editor.around(h).map((g) => g / 3 | 0);
  /** Returns how far the tail of h moved. */
  const withdraw = (h: number, { at, copies }: Pinch): number => {
    const v = triangles[h], fan = fanOf(h), lengths = editor.around(h).map((g) => editor.length(g));
    const shortest = lengths.reduce((a, b) => Math.min(a, b));
    const full = Math.min(farthest, OF_MEAN_EDGE * sum(lengths) / lengths.length, OF_SHORTEST_EDGE * shortest);
    const rivals = copies.filter((g) => g !== h).flatMap(fanOf), outward = unit(pointAt(offsets, v));
    const room = (way: Vec3): number => distanceToTriangles(mesh, rivals, addScaled(at, way, full));
    const ways = [unit(editor.intoCone(h)), outward, scale(outward, -1)].sort((a, b) => room(b) - room(a));
    const others = nearFan(mesh, bvh, fan, 2 * farthest), before = fanCrossings(mesh, fan, others);
    for (const step of new Set(BACKING_OFF.map((share) => Math.max(least, share * full)))) {
      for (const way of ways) {
        positions.set(addScaled(at, way, step), 3 * v);
        if (fanCrossings(mesh, fan, others) <= before) return step;
      }
    }
    positions.set(at, 3 * v);
    return 0;
  };
  for (const [i, pinch] of pinches.entries()) {
    await checkpoint(i / pinches.length);
    for (const h of pinch.copies) pinch.opening = Math.max(pinch.opening, withdraw(h, pinch));
  }
  return pinches;
}
