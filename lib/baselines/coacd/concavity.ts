/** CoACD's concavity: how far some pieces are from their convex hull, within and on the surface. */
import type { Random } from "../../base/random.ts";
import { convexHull } from "../../geometry/convex_hull.ts";
import { type Mesh, surfaceArea, volumeOf } from "../../geometry/mesh.ts";
import { buildBvh, type Bvh } from "../../geometry/queries/bvh.ts";
import { distanceToSurface, encloses } from "../../geometry/queries/bvh_queries.ts";
import { sampleSurface } from "../../geometry/sampling.ts";
import { distance, sub, type Vec3 } from "../../geometry/vector.ts";
import { pointsOf } from "../points.ts";
import type { Piece } from "./piece.ts";

/** The authors' lengths are for a longest side of 2. This is one of their units in ours. */
export const UNIT = 0.5;
/** Their k, which brings Rv to the scale of Hb. */
const VOLUME_WEIGHT = 0.3;
const LEAST_SAMPLES = 1000, SAMPLES_PER_AREA = 2000 / UNIT ** 2;

/** Rv = k·∛(3·excess / 4π): a share of the radius of the ball whose volume is the hull's excess. */
export const volumeTerm = (excess: number): number => VOLUME_WEIGHT * Math.cbrt(3 * excess / (4 * Math.PI));

const sampleCount = (area: number): number => Math.ceil(Math.max(LEAST_SAMPLES, SAMPLES_PER_AREA * area));

function samplesOn(mesh: Mesh, random: Random): Vec3[] {
  if (mesh.triangles.length === 0) return [];
  return pointsOf(sampleSurface(mesh, sampleCount(surfaceArea(mesh)), random).positions);
}

/** A wall of a piece's cell that the piece reaches. Its part within the solid is a cut face. */
type Wall = [axis: number, at: number];

/** The whole boundary of a piece: its share of the solid's surface, and its cut faces. */
class Boundary {
  readonly samples: Vec3[];
  private readonly surface?: Bvh;
  private readonly walls: Wall[];

  constructor(readonly piece: Piece, random: Random) {
    const mesh = piece.surface(), { cell, box } = piece;
    if (mesh.triangles.length > 0) this.surface = buildBvh(mesh);
    this.walls = (["min", "max"] as const).flatMap((end) =>
      [0, 1, 2].filter((axis) => box[end][axis] === cell[end][axis]).map((axis): Wall => [axis, cell[end][axis]])
    );
    this.samples = [...samplesOn(mesh, random), ...this.walls.flatMap((wall) => this.samplesOnWall(wall, random))];
  }

  private samplesOnWall([axis, at]: Wall, random: Random): Vec3[] {
    const { min, max } = this.piece.box, sides = sub(max, min), area = sides[(axis + 1) % 3] * sides[(axis + 2) % 3];
    const draw = (): Vec3 => min.map((low, k) => k === axis ? at : low + random() * sides[k]) as Vec3;
    return Array.from({ length: Math.ceil(SAMPLES_PER_AREA * area) }, draw)
      .filter((p) => encloses(this.piece.solid, ...p));
  }

  /** The nearest point of a cut face is the nearest of its wall, or else lies on its rim, and so on the surface. */
  distanceTo(p: Vec3): number {
    const { solid, cell } = this.piece;
    let least = this.surface ? distanceToSurface(this.surface, p[0], p[1], p[2]) : Infinity;
    for (const [axis, at] of this.walls) {
      if (Math.abs(p[axis] - at) >= least) continue;
      const foot = p.map((x, k) => k === axis ? at : Math.min(Math.max(x, cell.min[k]), cell.max[k])) as Vec3;
      if (distance(p, foot) < least && encloses(solid, ...foot)) least = distance(p, foot);
    }
    return least;
  }
}

/**
 * max(Rv, Hb) of some pieces against their joint hull, where Hb is the Hausdorff distance between their boundaries and
 * the hull's. Once that is known to pass `limit`, the answer is some number above the limit.
 */
export function concavity(boundaries: readonly Boundary[], hull: Mesh, limit: number, random: Random): number {
  if (hull.triangles.length === 0) return 0;
  const volume = boundaries.reduce((sum, { piece }) => sum + piece.volume, 0);
  let worst = volumeTerm(Math.abs(volumeOf(hull) - volume));
  if (worst > limit) return worst;
  const hullBvh = buildBvh(hull);
  for (const p of boundaries.flatMap(({ samples }) => samples)) {
    worst = Math.max(worst, distanceToSurface(hullBvh, p[0], p[1], p[2]));
    if (worst > limit) return worst;
  }
  for (const p of samplesOn(hull, random)) {
    worst = Math.max(worst, Math.min(...boundaries.map((boundary) => boundary.distanceTo(p))));
    if (worst > limit) return worst;
  }
  return worst;
}

/** Pieces that one hull stands for. */
export interface Part {
  boundaries: Boundary[];
  hull: Mesh;
}

export function partOf(piece: Piece, random: Random): Part {
  return { boundaries: [new Boundary(piece, random)], hull: convexHull(piece.points) };
}
