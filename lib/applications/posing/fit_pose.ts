/** The pose of a skeleton that takes its shape closest to another mesh. */
import type { ThreadOptions } from "../../base/call_options.ts";
import { OptionError } from "../../base/errors.ts";
import { type Checkpoint, checkpointFor, during } from "../../base/progress.ts";
import { checked, FLAG, optionsOf, THREADS } from "../../base/schema.ts";
import { BoundPoints } from "../../diagram/pose/bound_points.ts";
import { checkPose } from "../../diagram/pose/check_pose.ts";
import { type Skin, skinOfMesh } from "../../diagram/pose/skin.ts";
import { type MedialMesh, simplices } from "../../geometry/medial_mesh.ts";
import type { Mesh } from "../../geometry/mesh.ts";
import { composed, type Quaternion } from "../../geometry/quaternion.ts";
import { spread } from "../../geometry/sampling.ts";
import { asMedialMesh, asMesh } from "../../geometry/schemas.ts";
import { distance, distanceAt, pointAt, scale } from "../../geometry/vector.ts";
import { leastSquares } from "../../numerics/least_squares.ts";
import { findSkeleton } from "../../pipeline/stages.ts";
import { alignShapes } from "../alignment/align.ts";
import { type AlignOptions, LANDMARKS } from "../alignment/options.ts";
import { bestMotion, transformed } from "../alignment/similarity.ts";

interface FitPoseOptions extends ThreadOptions, Pick<AlignOptions, "landmarks"> {
  /**
   * Whether `alignShapes` finds where each vertex lies on the target. Otherwise it goes to the target's vertex of the
   * same number. Default: true, unless the two meshes have the same triangles.
   */
  align?: boolean;
}

interface FittedPose {
  /** The places of the skeleton's vertices, for `poseDiagram`. */
  positions: Float64Array;
  /** The mesh in that pose. */
  posed: Mesh;
  /** The mean distance from a posed vertex to its place on the target, in percent of the mesh's longest side. */
  error: number;
  /** The same after the rigid motion of least squares, in place of a pose. */
  rigidError: number;
  /** Those of the alignment. */
  warnings: string[];
}

/** The fit uses about this many of the mesh's vertices for each of the skeleton's. */
const SAMPLES_PER_JOINT = 60;
/**
 * A bend of one radian costs as much as one joint's samples missing their goals by this share of the size. Without that
 * cost, the short bones of an ear or a toe would bend double for next to no gain.
 */
const STIFFNESS = 0.01;

export function meanDistance(from: Float64Array, to: Float64Array): number {
  let sum = 0;
  for (let v = 0; v < from.length / 3; v++) sum += distance(pointAt(from, v), pointAt(to, v));
  return 3 * sum / from.length;
}

/** The logarithm of each edge's stretch, and each bone's rotation against its parent's, in radians about each axis. */
function strainsOf({ skeleton, bones }: Skin, posed: Float64Array, rotations: readonly Quaternion[]): number[] {
  const stretches = simplices(skeleton.edges, 2)
    .map(([a, b]) => Math.log(distanceAt(posed, a, b) / distanceAt(skeleton.positions, a, b)));
  const bends = bones.flatMap(({ parent }, i) => {
    if (parent < 0) return [];
    const [x, y, z, w] = rotations[parent], bend = composed(rotations[i], [-x, -y, -z, w]);
    return scale(pointAt(bend, 0), bend[3] < 0 ? -2 : 2);
  });
  return [...stretches, ...bends];
}

/** Lowers the squared distances to the goals, plus the strains, by Levenberg–Marquardt. */
async function fitted(
  skin: Skin,
  goals: Float64Array,
  guess: Float64Array,
  checkpoint: Checkpoint,
): Promise<Float64Array> {
  const { mesh, size } = skin.solid, joints = guess.length / 3;
  const samples = spread([...Array(goals.length / 3).keys()], SAMPLES_PER_JOINT * joints);
  const [from, to] = [mesh.positions, goals].map((all) => Float64Array.from(samples.flatMap((v) => pointAt(all, v))));
  const bound = await BoundPoints.of(skin, from, during(checkpoint, 0, 0), (_, i) => skin.atVertex(samples[i]));
  const stiffness = STIFFNESS * size * Math.sqrt(samples.length / joints);
  const residualsAt = (posed: Float64Array): Float64Array => {
    const rotations = skin.rotationsAt(posed);
    const places = bound.at(posed, rotations);
    const strains = strainsOf(skin, posed, rotations);
    const residuals = new Float64Array(to.length + strains.length);
    for (let i = 0; i < to.length; i++) residuals[i] = places[i] - to[i];
    strains.forEach((strain, k) => residuals[to.length + k] = stiffness * strain);
    return residuals;
  };
  return await leastSquares(residualsAt, guess, 1e-5 * size, checkpoint);
}

/** Where each vertex of the mesh lies on the target. */
async function goalsOf(
  mesh: Mesh,
  skeleton: MedialMesh,
  target: Mesh,
  options: FitPoseOptions,
): Promise<{ goals: Float64Array; warnings: string[] }> {
  const isNumbered = target.positions.length === mesh.positions.length;
  const isSame = isNumbered && target.triangles.length === mesh.triangles.length &&
    target.triangles.every((v, h) => v === mesh.triangles[h]);
  const { align = !isSame, landmarks, ...control } = options;
  if (align) {
    const skeletons = [skeleton, await findSkeleton(target, control)] as const;
    const { aligned, warnings } = await alignShapes(mesh, target, { skeletons, landmarks, ...control });
    return { goals: aligned.positions, warnings };
  }
  if (landmarks !== undefined) throw new OptionError("landmarks guide the alignment, so they need align: true");
  if (!isNumbered) throw new OptionError("without align, the target needs a place for each vertex of the mesh");
  return { goals: target.positions, warnings: [] };
}

/** Fits the skeleton of a mesh to a target, which is the same shape in another pose and at the same scale. */
export async function fitPose(
  mesh: Mesh,
  skeleton: MedialMesh,
  target: Mesh,
  options: FitPoseOptions = {},
): Promise<FittedPose> {
  checked(optionsOf({ align: FLAG, landmarks: LANDMARKS, ...THREADS }), options);
  [mesh, skeleton, target] = [asMesh(mesh), asMedialMesh(skeleton), asMesh(target, "the target")];
  const skin = await skinOfMesh(mesh, skeleton, checkpointFor("skin", options));
  checkPose(skeleton, skeleton.positions);
  const { goals, warnings } = await goalsOf(mesh, skeleton, target, options);
  const checkpoint = checkpointFor("pose", options);
  const pairs = Array.from(
    { length: goals.length / 3 },
    (_, v) => ({ from: pointAt(mesh.positions, v), to: pointAt(goals, v), weight: 1 }),
  );
  const rigid = bestMotion(pairs, "rigid");
  const positions = await fitted(skin, goals, transformed(skeleton.positions, rigid), during(checkpoint, 0, 0.9));
  const bound = await BoundPoints.of(skin, mesh.positions, during(checkpoint, 0.9, 1), (_, v) => skin.atVertex(v));
  const posed = { positions: bound.at(positions), triangles: mesh.triangles.slice() };
  const errorOf = (places: Float64Array): number => 100 * meanDistance(places, goals) / skin.solid.size;
  return {
    positions,
    posed,
    error: errorOf(posed.positions),
    rigidError: errorOf(transformed(mesh.positions, rigid)),
    warnings,
  };
}
