/** What all methods of standard spheres, cones and slabs share: their counts and their reconstruction. */
import type { Counts } from "../diagram/metrics.ts";
import { medialInto, medialOutOf, meshInto, meshOutOf, unitFrame } from "../geometry/frame.ts";
import { elementsOf, type MedialMesh } from "../geometry/medial_mesh.ts";
import type { Mesh } from "../geometry/mesh.ts";
import { asMedialMesh, asMesh } from "../geometry/schemas.ts";
import { type Solid, solidOf } from "../geometry/solid.ts";
import { alignMedialMesh } from "./envelope/align_medial.ts";
import { standardSurface } from "./envelope/standard_surface.ts";
import type { MedialMethod, MethodOptions, MethodResult, SkeletonResult } from "./method.ts";
import { Stages } from "./stages.ts";

function medialCounts(medial: MedialMesh): Counts {
  const v = medial.radii.length, f = medial.faces.length / 3, d = elementsOf(medial).length;
  return { v, e: d - v - f, f, d, c: 4 * v };
}

/** `medial` is in the unit frame of `mesh`. */
async function resultOf(mesh: Mesh, medial: MedialMesh, stages: Stages): Promise<MethodResult> {
  const frame = unitFrame(mesh), { seconds, warnings } = stages;
  const { surface, gridError, cell } = await stages.run(
    "reconstruct",
    (checkpoint) => standardSurface(meshInto(frame, mesh), medial, checkpoint),
  );
  if (gridError > 100 * cell) {
    warnings.push(
      `thin parts slipped through the reconstruction's grid, whose own error is ${gridError.toPrecision(2)}%`,
    );
  }
  const skeleton = medialOutOf(frame, medial), reconstruction = meshOutOf(frame, surface);
  return { counts: medialCounts(medial), skeleton, reconstruction, gridError, seconds, warnings };
}

/** The method whose medial mesh `skeletonise` finds, in a solid that is centred and has a longest side of 1. */
export function medialMethod(
  name: string,
  skeletonise: (solid: Solid, stages: Stages) => Promise<MedialMesh>,
): MedialMethod {
  const inUnitFrame = (mesh: Mesh, stages: Stages): Promise<MedialMesh> =>
    skeletonise(solidOf(meshInto(unitFrame(mesh), mesh)), stages);
  return {
    name,
    async run(mesh, options): Promise<MethodResult> {
      mesh = asMesh(mesh);
      const stages = new Stages(options);
      return await resultOf(mesh, await inUnitFrame(mesh, stages), stages);
    },
    async findSkeleton(mesh, options): Promise<SkeletonResult> {
      mesh = asMesh(mesh);
      const stages = new Stages(options), { seconds, warnings } = stages, medial = await inUnitFrame(mesh, stages);
      return { counts: medialCounts(medial), skeleton: medialOutOf(unitFrame(mesh), medial), seconds, warnings };
    },
  };
}

/**
 * Counts and reconstructs a medial mesh made elsewhere, as the built-in baselines are. If it was made from a normalised
 * copy of the mesh, it is moved back and a warning says so. One that does not lie in the mesh is a `ShapeError`.
 */
export async function scoreMedialMesh(mesh: Mesh, medial: MedialMesh, options?: MethodOptions): Promise<MethodResult> {
  const stages = new Stages(options);
  mesh = asMesh(mesh);
  medial = asMedialMesh(medial, "the medial mesh");
  const { aligned, warnings } = await stages.run("align", () => alignMedialMesh(solidOf(mesh), medial));
  stages.warnings.push(...warnings);
  return await resultOf(mesh, medialInto(unitFrame(mesh), aligned), stages);
}
