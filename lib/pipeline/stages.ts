/** The stages of the pipeline, each callable alone on plain data. */
import { threadsOf } from "../base/call_options.ts";
import { ShapeError } from "../base/errors.ts";
import { checkpointFor, type Control, stageRunner } from "../base/progress.ts";
import { checked, CONTROL, optionsOf, SEED } from "../base/schema.ts";
import type { Diagram } from "../diagram/diagram.ts";
import { Complex } from "../geometry/complex.ts";
import { elementName, type MedialMesh } from "../geometry/medial_mesh.ts";
import type { Mesh } from "../geometry/mesh.ts";
import { windingNumber } from "../geometry/queries/crossings.ts";
import { asMedialMesh, asMesh } from "../geometry/schemas.ts";
import { clearance, type Solid, solidOf, staysInside } from "../geometry/solid.ts";
import { pointAt, type Vec3 } from "../geometry/vector.ts";
import { computeMedialAxis } from "../medial/medial_axis.ts";
import { checkBuildable, clothe } from "./clothe.ts";
import { skeletonAlone } from "./find_skeleton.ts";
import { type BuildOptions, PRIMITIVE_FIELDS, type PrimitiveOptions, settingsOf } from "./options.ts";
import { buildPool } from "./tasks.ts";

/** The simplified medial axis of a closed mesh: inside it, and with its topology. */
export async function medialAxis(mesh: Mesh, options: Control & { seed?: number } = {}): Promise<MedialMesh> {
  const { seed = 1 } = checked(optionsOf({ seed: SEED, ...CONTROL }), options);
  return await computeMedialAxis(solidOf(asMesh(mesh)), seed, checkpointFor("medial", options));
}

/** The skeleton that a build with these options starts from. Nothing is fitted, so a tolerance bounds `skeletonError`. */
export async function findSkeleton(
  mesh: Mesh,
  options: BuildOptions = {},
): Promise<MedialMesh & { warnings: string[] }> {
  const settings = settingsOf(options);
  const { skeleton, warnings } = await skeletonAlone(mesh, { ...options, ...settings }, stageRunner(options, {}));
  return { ...skeleton, warnings };
}

/** The complex with its radii measured, after checking that all of it lies in the solid. */
export function measuredInside(solid: Solid, medial: MedialMesh, what: string): MedialMesh {
  const given = asMedialMesh(medial, what);
  const complex = Complex.of(given), point = (v: number): Vec3 => pointAt(given.positions, v);
  const outside = complex.simplices()
    .find((s) => s.length === 1 ? windingNumber(solid.bvh, point(s[0])) <= 0 : !staysInside(solid, s.map(point)));
  if (outside) throw new ShapeError(`${what}: ${elementName(outside)} leaves the shape or is degenerate`);
  return complex.toMesh({ ...given, radii: given.radii.map((_, v) => clearance(solid, point(v))) });
}

/** Wraps each element of any skeleton inside the mesh in a primitive (paper 5.2 and 5.4). Radii are measured anew. */
export async function fitPrimitives(
  mesh: Mesh,
  skeleton: MedialMesh,
  options: PrimitiveOptions = {},
): Promise<Diagram & { warnings: string[] }> {
  checked(optionsOf(PRIMITIVE_FIELDS), options);
  mesh = asMesh(mesh);
  checkBuildable(mesh);
  const settings = settingsOf(options),
    solid = solidOf(mesh),
    measured = measuredInside(solid, skeleton, "the skeleton");
  using pool = buildPool(threadsOf(options), options.signal);
  const { primitives, warnings } = await clothe(solid, measured, settings, pool, stageRunner(options, {}));
  return { skeleton: measured, primitives, warnings };
}
