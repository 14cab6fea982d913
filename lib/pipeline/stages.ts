/** The stages of the pipeline, each callable alone on plain data. */
import { threadsOf } from "../base/call_options.ts";
import { ShapeError } from "../base/errors.ts";
import { type Checkpoint, checkpointFor, type Control, stageRunner } from "../base/progress.ts";
import { checked, CONTROL, optionsOf, SEED } from "../base/schema.ts";
import type { Diagram } from "../diagram/diagram.ts";
import { reconstructionWarnings } from "../diagram/topology.ts";
import { Complex } from "../geometry/complex.ts";
import { elementName, elementsOf, type MedialMesh, type Simplex } from "../geometry/medial_mesh.ts";
import type { Mesh } from "../geometry/mesh.ts";
import { asMedialMesh, asMesh } from "../geometry/schemas.ts";
import { clearance, type Solid, solidOf } from "../geometry/solid.ts";
import { pointAt } from "../geometry/vector.ts";
import { computeMedialAxis } from "../medial/medial_axis.ts";
import { liesInside, pullInside } from "../search/ours/pull_inside.ts";
import { checkBuildable, makePrimitives } from "./primitives.ts";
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

function firstOutside(solid: Solid, medial: MedialMesh): Simplex | undefined {
  return Complex.of(medial).simplices().find((s) => !liesInside(solid, s.map((v) => pointAt(medial.positions, v))));
}

/** The complex with its radii measured, after checking that all of it lies in the solid. */
export function measuredInside(solid: Solid, medial: MedialMesh, what: string): MedialMesh {
  const given = asMedialMesh(medial, what), outside = firstOutside(solid, given);
  if (outside) throw new ShapeError(`${what}: ${elementName(outside)} leaves the shape or is degenerate`);
  const radii = given.radii.map((_, v) => clearance(solid, pointAt(given.positions, v)));
  return Complex.of(given).toMesh({ ...given, radii });
}

/** The skeleton within the solid, and a warning that says what it took to get it there. */
async function keptInside(solid: Solid, given: MedialMesh, checkpoint: Checkpoint): Promise<[MedialMesh, string[]]> {
  const outside = firstOutside(solid, given);
  if (!outside) return [given, []];
  const { skeleton, farthest, dropped } = pullInside(solid, await computeMedialAxis(solid, 1, checkpoint), given);
  const [before, after] = [given, skeleton].map((medial) => elementsOf(medial).length);
  return [skeleton, [
    `the skeleton left the shape, first at ${elementName(outside)}. It was pulled inside by up to ` +
    `${(100 * farthest / solid.size).toPrecision(2)}% of the size, and has ${after} elements for its ${before}` +
    (dropped > 0 ? `; ${dropped} of its edges and faces had no way through the shape, and were left out` : ""),
  ]];
}

/** Gives each element of any skeleton its primitive (paper 5.2 and 5.4). Radii are measured anew. */
export async function fitPrimitives(
  mesh: Mesh,
  skeleton: MedialMesh,
  options: PrimitiveOptions = {},
): Promise<Diagram & { warnings: string[] }> {
  checked(optionsOf(PRIMITIVE_FIELDS), options);
  mesh = asMesh(mesh);
  checkBuildable(mesh);
  const settings = settingsOf(options), solid = solidOf(mesh), given = asMedialMesh(skeleton, "the skeleton");
  const [inside, pulled] = await keptInside(solid, given, checkpointFor("medial", options));
  const measured = measuredInside(solid, inside, "the skeleton");
  using pool = buildPool(threadsOf(options), options.signal);
  const { primitives, warnings, union } = await makePrimitives(
    solid,
    measured,
    settings,
    pool,
    stageRunner(options, {}),
  );
  const wrong = union ? reconstructionWarnings(mesh, union) : [];
  return { skeleton: measured, primitives, warnings: [...pulled, ...warnings, ...wrong] };
}
