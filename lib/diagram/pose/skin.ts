/**
 * Skin weights. A point follows the bones that are near it by paths within the solid: straight where it sees the bone,
 * and otherwise along the surface to a point that does. So a leg does not drag its neighbour.
 */
import FlatQueue from "flatqueue";
import { ShapeError } from "../../base/errors.ts";
import { type Checkpoint, during } from "../../base/progress.ts";
import type { MedialMesh } from "../../geometry/medial_mesh.ts";
import { type Mesh, shells, triangleAt, triangleCorners } from "../../geometry/mesh.ts";
import { edgeGraph } from "../../geometry/mesh_graph.ts";
import type { Quaternion } from "../../geometry/quaternion.ts";
import { distanceToSurface } from "../../geometry/queries/bvh_queries.ts";
import { rayCaster } from "../../geometry/queries/ray_caster.ts";
import { closestOnSimplex, newFoot } from "../../geometry/queries/closest_point.ts";
import { windingNumber } from "../../geometry/queries/crossings.ts";
import { spread } from "../../geometry/sampling.ts";
import { type Solid, solidOf } from "../../geometry/solid.ts";
import { distanceAt, pointAt, type Vec3 } from "../../geometry/vector.ts";
import { type Bone, bonesOf, gapTo } from "./bones.ts";
import { rotationsOf } from "./rotations.ts";

/** The bones that one point follows, the heaviest first. The weights add up to 1. */
export type Influences = { bone: number; weight: number }[];

/** For each bone near a point, the length of the path to it times `costFactor`. */
type Paths = Map<number, number>;

/**
 * A bone moves the points that are at most this many times as far from it as from their nearest. Along a tube, that
 * spreads a bend over two radii or so each way. A wider reach hardly spares folds, and makes limbs rubbery.
 */
const REACH = 3;
const POINTS_BETWEEN_CHECKPOINTS = 1024, POINTS_OF_A_SHELL = 200;

const foot = newFoot(), closest = new Float64Array(4);

/** Distances to a thick bone count for less. Otherwise a limb, which starts at the spine, would drag the back along. */
const costFactor = ({ radius }: Bone): number => 1 / Math.sqrt(radius);

const distanceTo = (bone: Bone, p: Vec3): number =>
  costFactor(bone) * closestOnSimplex(bone.corners, p[0], p[1], p[2], foot);

const shortest = (paths: Paths): number => Math.min(...paths.values());

export class Skin {
  readonly bones: Bone[];
  /** For each vertex of the surface. */
  private readonly paths: Paths[] = [];
  private readonly straight: Float64Array;

  private constructor(readonly solid: Solid, readonly skeleton: MedialMesh) {
    this.bones = bonesOf(skeleton, solid);
    this.straight = new Float64Array(this.bones.length);
  }

  /** The skeleton must lie in the solid. */
  static async of(solid: Solid, skeleton: MedialMesh, checkpoint: Checkpoint): Promise<Skin> {
    const skin = new Skin(solid, skeleton), { positions } = solid.mesh;
    for (let v = 0; v < positions.length / 3; v++) {
      if (v % POINTS_BETWEEN_CHECKPOINTS === 0) await checkpoint(0.7 * 3 * v / positions.length);
      skin.paths.push(skin.visibleBones(pointAt(positions, v)));
    }
    await skin.extendAlongSurface(during(checkpoint, 0.7, 1));
    skin.tieLooseShells();
    return skin;
  }

  private sees(bone: Bone, p: Vec3): boolean {
    distanceTo(bone, p);
    // The ray stops short, or it would meet the surface that the point lies on.
    const end = 1 - 1e-6, [x, y, z] = foot;
    return rayCaster(this.solid.bvh)(x, y, z, p[0] - x, p[1] - y, p[2] - z, end) === end;
  }

  /** The bones that a point sees, and that are within reach. Rays go to the nearest first, so few are needed. */
  private visibleBones(p: Vec3): Paths {
    const { bones, straight } = this, paths: Paths = new Map();
    bones.forEach((bone, i) => straight[i] = distanceTo(bone, p));
    for (let limit = Infinity;;) {
      let next = 0;
      for (let i = 1; i < bones.length; i++) if (straight[i] < straight[next]) next = i;
      if (!(straight[next] < limit)) return paths;
      if (this.sees(bones[next], p)) {
        paths.set(next, straight[next]);
        limit = Math.min(limit, REACH * straight[next]);
      }
      straight[next] = Infinity;
    }
  }

  /** Extends the paths along the surface, to vertices that do not see their bones, by Dijkstra's method. */
  private async extendAlongSurface(checkpoint: Checkpoint): Promise<void> {
    const { paths, solid: { mesh } } = this;
    const { starts, neighbours } = edgeGraph(mesh.triangles, mesh.positions.length / 3);
    const nearest = Float64Array.from(paths, (known) => shortest(known));
    const queue = new FlatQueue<{ v: number; bone: number; length: number }>();
    const relax = (from: number, bone: number, lengthThere: number): void => {
      for (let i = starts[from]; i < starts[from + 1]; i++) {
        const v = neighbours[i];
        const length = lengthThere + costFactor(this.bones[bone]) * distanceAt(mesh.positions, from, v);
        if (length >= REACH * nearest[v] || length >= (paths[v].get(bone) ?? Infinity)) continue;
        paths[v].set(bone, length);
        nearest[v] = Math.min(nearest[v], length);
        queue.push({ v, bone, length }, length);
      }
    };
    for (const [v, known] of paths.entries()) {
      if (v % POINTS_BETWEEN_CHECKPOINTS === 0) await checkpoint(v / paths.length);
      for (const [bone, length] of known) relax(v, bone, length);
    }
    for (let top = queue.pop(), count = 0; top; top = queue.pop()) {
      if (count++ % POINTS_BETWEEN_CHECKPOINTS === 0) await checkpoint(1);
      if (top.length === paths[top.v].get(top.bone)) relax(top.v, top.bone, top.length);
    }
  }

  /** A shell that holds no part of the skeleton has no path to a bone. It follows the nearest, in one piece. */
  private tieLooseShells(): void {
    const { paths, bones, solid: { mesh } } = this;
    for (const { triangles } of shells(mesh)) {
      if (paths[mesh.triangles[3 * triangles[0]]].size > 0) continue;
      const vertices = [...new Set(triangles.flatMap((t) => triangleAt(mesh.triangles, t)))];
      const points = spread(vertices, POINTS_OF_A_SHELL).map((v) => pointAt(mesh.positions, v));
      const gaps = bones.map((bone) => Math.min(...points.map((p) => gapTo(bone, p))));
      const nearest = gaps.indexOf(Math.min(...gaps));
      for (const v of vertices) paths[v].set(nearest, distanceTo(bones[nearest], pointAt(mesh.positions, v)));
    }
  }

  /** A weight is (1/length² − 1/(REACH·least length)²)², which meets zero smoothly. */
  private weigh(paths: Paths): Influences {
    const least = shortest(paths), influences: Influences = [];
    for (const [bone, length] of paths) {
      const nearness = (length > 0 ? (least / length) ** 2 : 1) - REACH ** -2;
      if (nearness > 0) influences.push({ bone, weight: nearness ** 2 });
    }
    return normalised(influences.sort((a, b) => b.weight - a.weight || a.bone - b.bone));
  }

  /** The rotation of each bone in a pose. */
  rotationsAt(posed: Float64Array): Quaternion[] {
    return rotationsOf(this.bones, this.skeleton.positions, posed);
  }

  atVertex(v: number): Influences {
    return this.weigh(this.paths[v]);
  }

  /** For any point in or near the solid. The detour to a bone that it does not see is that of the nearest surface. */
  atPoint(p: Vec3): Influences {
    const { mesh, bvh } = this.solid;
    distanceToSurface(bvh, p[0], p[1], p[2], closest);
    const vertices = triangleAt(mesh.triangles, closest[3]), corners = triangleCorners(mesh, closest[3]);
    const same = corners.findIndex((corner) => corner.every((x, k) => x === p[k]));
    if (same >= 0) return this.atVertex(vertices[same]);
    closestOnSimplex(Float64Array.from(corners.flat()), p[0], p[1], p[2], foot);
    const shares = [1 - foot[3] - foot[4], foot[3], foot[4]].map((share) => share + 1e-9), paths = this.visibleBones(p);
    for (const i of new Set(vertices.flatMap((v) => [...this.paths[v].keys()]))) {
      if (paths.has(i)) continue;
      let detour = 0, total = 0;
      vertices.forEach((v, k) => {
        const length = this.paths[v].get(i);
        if (length === undefined) return;
        detour += shares[k] * (length - distanceTo(this.bones[i], corners[k]));
        total += shares[k];
      });
      paths.set(i, distanceTo(this.bones[i], p) + detour / total);
    }
    return this.weigh(paths);
  }
}

export function normalised(influences: Influences): Influences {
  const total = influences.reduce((sum, { weight }) => sum + weight, 0);
  return influences.map(({ bone, weight }) => ({ bone, weight: weight / total }));
}

/** The skin of a user's mesh on a user's skeleton, which is refused unless it lies inside. */
export async function skinOfMesh(mesh: Mesh, skeleton: MedialMesh, checkpoint: Checkpoint): Promise<Skin> {
  const solid = solidOf(mesh), count = skeleton.radii.length;
  const outside = skeleton.radii.filter((_, v) => windingNumber(solid.bvh, pointAt(skeleton.positions, v)) <= 0).length;
  if (outside > 0) {
    throw new ShapeError(`the skeleton is not of this mesh: ${outside} of its ${count} vertices lie outside it`);
  }
  return await Skin.of(solid, skeleton, checkpoint);
}
