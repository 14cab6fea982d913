/** The paper's comparison of reconstruction speed: one signed-distance grid and one contouring for both sides. */
import { ShapeError } from "../../base/errors.ts";
import { checked, whole } from "../../base/schema.ts";
import type { Diagram } from "../../diagram/diagram.ts";
import { type Field, marchingCubes } from "../../geometry/marching_cubes.ts";
import type { MedialMesh } from "../../geometry/medial_mesh.ts";
import { bounds, joinMeshes, type Mesh } from "../../geometry/mesh.ts";
import { asMedialMesh } from "../../geometry/schemas.ts";
import { envelopeCorners, envelopeField } from "../../geometry/envelope_field.ts";
import { primitiveField } from "./primitive_field.ts";

const LEAST_RESOLUTION = 8, MOST_RESOLUTION = 512;

/** The field, and points whose box holds its zero set. */
function fieldOf(subject: Diagram | MedialMesh): [Field, Float64Array] {
  if ("primitives" in subject) {
    if (subject.primitives.length === 0) throw new ShapeError("the diagram has no primitives");
    return [primitiveField(subject.primitives), joinMeshes(subject.primitives).positions];
  }
  asMedialMesh(subject, "the medial mesh");
  return [envelopeField(subject), envelopeCorners(subject)];
}

/**
 * The surface of a diagram's primitives, or of a medial mesh's spheres, cones and slabs, by marching cubes on a grid with
 * `resolution` nodes along the longest side. Distances are computed only near the surface, on one thread.
 */
export async function gridReconstruction(subject: Diagram | MedialMesh, resolution: number): Promise<Mesh> {
  checked(whole(LEAST_RESOLUTION, MOST_RESOLUTION), resolution, "resolution");
  const [field, extremes] = fieldOf(subject), box = bounds(extremes);
  if (box.size === 0) throw new ShapeError("the primitives have no extent");
  // The first and the last node lie half a cell outside the box.
  return await marchingCubes(field, box, box.size / (resolution - 2));
}
