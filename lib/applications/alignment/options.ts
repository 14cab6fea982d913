/** What `alignShapes` takes, and its checks. */
import type { ThreadOptions } from "../../base/call_options.ts";
import { OptionError, ShapeError } from "../../base/errors.ts";
import { checked, listOf, optionsOf, SEED, such, THREADS, whole } from "../../base/schema.ts";
import type { MedialMesh } from "../../geometry/medial_mesh.ts";
import type { Mesh } from "../../geometry/mesh.ts";
import { windingNumber } from "../../geometry/queries/crossings.ts";
import { asMedialMesh, asMesh } from "../../geometry/schemas.ts";
import { solidOf } from "../../geometry/solid.ts";
import { pointAt } from "../../geometry/vector.ts";

export interface AlignOptions extends ThreadOptions {
  /** The source's skeleton and the target's, or `false` to leave the skeleton step out. Default: both are built. */
  skeletons?: readonly [source: MedialMesh, target: MedialMesh] | false;
  /** Vertices of the source, each with the target's vertex that it must reach. Default: none. */
  landmarks?: readonly (readonly [source: number, target: number])[];
  /** The seed of the skeletons, if they are built. Default 1. */
  seed?: number;
}

export const LANDMARKS = listOf(listOf(whole(0, 2 ** 32 - 1), 2, 2));
const OPTIONS = optionsOf({
  skeletons: such(
    "[the source's skeleton, the target's], or false to align without them",
    (x) => x === false || (Array.isArray(x) && x.length === 2),
  ),
  landmarks: LANDMARKS,
  seed: SEED,
  ...THREADS,
});
const SIDES = ["source", "target"];

function checkShape(name: string, mesh: Mesh, skeleton?: MedialMesh): void {
  const { bvh } = solidOf(mesh);
  if (3 * new Set(mesh.triangles).size < mesh.positions.length) {
    throw new ShapeError(`the ${name} has vertices in no triangle; pass it through toSolid`);
  }
  if (!skeleton) return;
  const outside = skeleton.radii.findIndex((_, v) => windingNumber(bvh, pointAt(skeleton.positions, v)) === 0);
  if (outside >= 0) throw new ShapeError(`vertex ${outside} of the ${name}'s skeleton is outside the ${name}`);
}

function checkLandmarks(meshes: readonly Mesh[], landmarks: AlignOptions["landmarks"] = []): void {
  const goals = new Map<number, number>();
  for (const [from, to] of landmarks) {
    [from, to].forEach((v, side) =>
      checked(whole(0, meshes[side].positions.length / 3 - 1), v, `a landmark's ${SIDES[side]} vertex`)
    );
    if ((goals.get(from) ?? to) !== to) {
      throw new OptionError("two landmarks send one source vertex to different places");
    }
    goals.set(from, to);
  }
}

/** Gives the meshes and the skeletons, if there are any, with the arrays that their types name. */
export function checkAlignment(
  given: readonly Mesh[],
  options: AlignOptions,
): { meshes: Mesh[]; skeletons: MedialMesh[] } {
  checked(OPTIONS, options);
  const meshes = given.map((mesh, side) => asMesh(mesh, `the ${SIDES[side]}`));
  const skeletons = (options.skeletons || []).map((one, side) => asMedialMesh(one, `the ${SIDES[side]}'s skeleton`));
  meshes.forEach((mesh, side) => checkShape(SIDES[side], mesh, skeletons[side]));
  checkLandmarks(meshes, options.landmarks);
  return { meshes, skeletons };
}
