/** Non-rigid alignment of two shapes, led by their skeletons ("Mesh Alignment" in the paper). */
import { Matrix4 } from "three";
import { checkpointFor } from "../../base/progress.ts";
import { unitFrame } from "../../geometry/frame.ts";
import type { MedialMesh } from "../../geometry/medial_mesh.ts";
import type { Mesh } from "../../geometry/mesh.ts";
import { type Solid, solidOf } from "../../geometry/solid.ts";
import { pointAt } from "../../geometry/vector.ts";
import { findSkeleton } from "../../pipeline/stages.ts";
import { type Lattice, latticeOf } from "./lattice.ts";
import { type AlignOptions, checkAlignment } from "./options.ts";
import { findOrientation } from "./orientation.ts";
import { countFlipped } from "./quality.ts";
import { registerSurface } from "./register.ts";
import { type Correspondence, transformed } from "./similarity.ts";
import { skeletonStep } from "./skeleton_step.ts";
import { placesOf } from "./springs.ts";

/** Each mesh has the source's triangles and vertex order. All is in the target's coordinates. */
export interface Alignment {
  /** The source after the similarity alone. */
  placed: Mesh;
  /** The source after the skeleton step, where surface registration starts. Without that step it equals `placed`. */
  carried: Mesh;
  /** The source on the target. */
  aligned: Mesh;
  /** The source's skeleton as it lies in `carried`; none without the skeleton step. */
  skeleton?: MedialMesh;
  /** The limbs that were matched, each as the vertex at its end in the source's skeleton and in the target's. */
  limbs: [source: number, target: number][];
  warnings: string[];
}

const CUBES = 2500;
/** While the volume is carried, a landmark pulls as hard as this length of skeleton. */
const LANDMARK_LENGTH = 0.05;
/** The share of flipped triangles above which a warning is given. */
const MANY_FLIPPED = 0.02;

/** Centres a mesh and gives it unit size. */
function standardising(mesh: Mesh): Matrix4 {
  const { origin: [x, y, z], unit } = unitFrame(mesh);
  return new Matrix4().makeScale(1 / unit, 1 / unit, 1 / unit).multiply(new Matrix4().makeTranslation(-x, -y, -z));
}

function moved<Shape extends Mesh | MedialMesh>(shape: Shape, matrix: Matrix4): Shape {
  const copy = { ...shape, positions: transformed(shape.positions, matrix) }, factor = matrix.getMaxScaleOnAxis();
  return "radii" in shape ? { ...copy, radii: shape.radii.map((radius) => factor * radius) } : copy;
}

async function skeletonsOf(meshes: readonly Mesh[], options: AlignOptions): Promise<readonly MedialMesh[]> {
  const { seed, threads, onProgress, signal } = options, built: MedialMesh[] = [];
  for (const mesh of meshes) {
    built.push(await findSkeleton(mesh, { seed, threads, onProgress, signal }));
  }
  return built;
}

function carriedSkeleton(skeleton: MedialMesh, lattice: Lattice, nodes: Float64Array): MedialMesh {
  const joints = Array.from(skeleton.radii, (_, v) => lattice.locate(pointAt(skeleton.positions, v))!);
  return { ...skeleton, positions: placesOf(joints, nodes) };
}

function foldWarnings(aligned: Mesh, target: Mesh): string[] {
  const share = countFlipped(aligned, target) / (aligned.triangles.length / 3);
  return share > MANY_FLIPPED
    ? [`${(100 * share).toFixed(1)}% of the triangles are flipped: the surface is folded`]
    : [];
}

/**
 * Deforms the source onto the target: a similarity, then the skeleton step, then surface registration. The shapes may
 * differ in scale, position and axes.
 */
export async function alignShapes(source: Mesh, target: Mesh, options: AlignOptions = {}): Promise<Alignment> {
  const given = checkAlignment([source, target], options), { landmarks = [] } = options;
  [source, target] = given.meshes;
  const skeletons = options.skeletons === undefined ? await skeletonsOf(given.meshes, options) : given.skeletons;
  const landmarksOn = (from: Solid, to: Solid, weight: number): Correspondence[] =>
    landmarks.map(([v, u]) => ({ from: pointAt(from.mesh.positions, v), to: pointAt(to.mesh.positions, u), weight }));

  // All the work is done in the source's standard frame, and the target is brought there.
  const sourceIn = standardising(source), targetIn = standardising(target), from = solidOf(moved(source, sourceIn));
  const standard = solidOf(moved(target, targetIn)), pairs = landmarksOn(from, standard, 1 / landmarks.length);
  const { matrix, ambiguous } = await findOrientation(from, standard, pairs, checkpointFor("place", options));
  targetIn.premultiply(matrix.invert());
  const to = solidOf(moved(target, targetIn)), out = targetIn.clone().invert(), lattice = latticeOf(from, CUBES);
  const meshAt = (positions: Float64Array): Mesh => moved({ positions, triangles: source.triangles.slice() }, out);

  const within = skeletons.map((skeleton, side) => moved(skeleton, [sourceIn, targetIn][side]));
  const anchors = landmarksOn(from, to, LANDMARK_LENGTH);
  const { nodes, limbs, warnings } = within.length > 0
    ? await skeletonStep([from, to], within, lattice, anchors, checkpointFor("carry", options))
    : { nodes: lattice.positions, limbs: [], warnings: [] };

  const pins = landmarks.map(([vertex], k) => ({ vertex, goal: anchors[k].to }));
  const aligned = meshAt(await registerSurface(from, lattice, nodes, to, pins, checkpointFor("register", options)));
  return {
    placed: meshAt(from.mesh.positions),
    carried: meshAt(placesOf(lattice.vertices, nodes)),
    aligned,
    skeleton: within[0] && moved(carriedSkeleton(within[0], lattice, nodes), out),
    limbs,
    warnings: [
      ...`${from.betti}` === `${to.betti}` ? [] : ["the shapes differ in topology, so no alignment is one to one"],
      ...ambiguous ? ["the source fits about as well when turned another way; landmarks can decide which"] : [],
      ...warnings,
      ...foldWarnings(aligned, target),
    ],
  };
}
