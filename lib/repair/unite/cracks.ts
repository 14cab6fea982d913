/** Parts that nearly meet face to face would unite round a crack. One wall is pushed into the other first. */
import { type Checkpoint, during } from "../../base/progress.ts";
import { bounds, type Mesh, triangleAreas, triangleAt } from "../../geometry/mesh.ts";
import { buildBvh, type Bvh } from "../../geometry/queries/bvh.ts";
import { windingNumber } from "../../geometry/queries/crossings.ts";
import { add, addScaled, centroid, dot, lerp, norm, pointAt, scale, type Vec3 } from "../../geometry/vector.ts";
import { shellThicknesses, unitNormals } from "../draft.ts";
import { HAIRLINE, LEAST_OVERLAP, THINNEST_GAP } from "../tolerances.ts";
import { type Facing, facingPairs, widespread } from "./facing.ts";

/** A gap wider than a hairline is a crack only up to this share of the thinner part's mean thickness. */
const WALL_SHARE = 0.25;
/** A wall moves by this many times the gap. */
const OVERSHOOT = 1.25;
/** A vertex between walls that face different ways moves at most this many times as far as they do. */
const LONGEST = 2;
const PROJECTIONS = 4;

/** Whether any of a gap is empty, rather than within a third part. */
function holdsAir(bvh: Bvh, { polygon, gaps }: Facing, normal: Vec3): boolean {
  const midway = polygon.map((p, i) => addScaled(p, normal, -gaps[i] / 2)), middle = centroid(midway);
  return midway.some((p) => windingNumber(bvh, lerp(p, middle, 0.1)) <= 0);
}

/** A short move that lifts each triangle by at least its height. */
function moveFor(lifts: [normal: Vec3, height: number][]): Vec3 {
  const longest = LONGEST * lifts.reduce((most, [, height]) => Math.max(most, height), 0);
  let move: Vec3 = [0, 0, 0];
  for (let round = 0; round < PROJECTIONS; round++) {
    for (const [normal, height] of lifts) move = addScaled(move, normal, Math.max(0, height - dot(move, normal)));
  }
  return scale(move, Math.min(1, longest / norm(move)));
}

/** Moves one triangle of each pair through the other. Returns how many vertices moved. */
function pushThrough(mesh: Mesh, normals: Vec3[], pairs: Facing[], contact: number): number {
  const { positions, triangles } = mesh, areas = triangleAreas(mesh), covered = new Float64Array(areas.length);
  for (const { s, t, area } of pairs) {
    for (const side of [s, t]) covered[side] += area / areas[side];
  }
  const lifts = new Map<number, [Vec3, number][]>();
  for (const { s, t, gaps } of pairs) {
    // The wall that is more hidden moves, so that little of the outside does.
    const [moving, still] = covered[s] > covered[t] ? [s, t] : [t, s];
    const height = OVERSHOOT * Math.max(...gaps) + LEAST_OVERLAP * contact;
    for (const v of triangleAt(triangles, moving)) {
      if (!triangleAt(triangles, still).includes(v)) lifts.getOrInsert(v, []).push([normals[moving], height]);
    }
  }
  for (const [v, own] of lifts) positions.set(add(pointAt(positions, v), moveFor(own)), 3 * v);
  return lifts.size;
}

/** Makes the walls of cracks overlap, where parts may cross. Returns how many vertices moved. */
export async function shutCracks(mesh: Mesh, contact: number, checkpoint: Checkpoint): Promise<number> {
  const { size } = bounds(mesh.positions), bvh = buildBvh(mesh), normals = unitNormals(mesh);
  const thicknesses = shellThicknesses(mesh);
  const pairs = await facingPairs(mesh, bvh, normals, contact, THINNEST_GAP * size, during(checkpoint, 0, 0.7));
  const cracks: Facing[] = [];
  for (const [i, pair] of pairs.entries()) {
    if (i % 256 === 0) await checkpoint(0.7 + 0.3 * i / pairs.length);
    const { s, t, gaps } = pair, gap = Math.max(...gaps);
    if (gap > THINNEST_GAP * size) continue;
    const isNarrow = gap <= Math.max(HAIRLINE * size, WALL_SHARE * Math.min(thicknesses[s], thicknesses[t]));
    if (isNarrow && holdsAir(bvh, pair, normals[s])) cracks.push(pair);
  }
  return pushThrough(mesh, normals, widespread(mesh, cracks), contact);
}
