/** The paper's comparison of reconstruction speed: one signed-distance grid and one contouring for both sides. */
import { checked, whole } from "../../base/schema.ts";
import type { Diagram } from "../../diagram/diagram.ts";
import { marchingCubes } from "../../geometry/marching_cubes.ts";
import type { MedialMesh } from "../../geometry/medial_mesh.ts";
import { bounds, joinMeshes, type Mesh } from "../../geometry/mesh.ts";
import { envelopeCorners, envelopeField } from "../../geometry/envelope_field.ts";
import { primitiveField } from "./primitive_field.ts";

const LEAST_RESOLUTION = 8, MOST_RESOLUTION = 512;

/**
 * The surface of a diagram's primitives, or of a medial mesh's spheres, cones and slabs, by marching cubes on a grid with
 * `resolution` nodes along the longest side. Distances are computed only near the surface, on one thread.
 */
export async function gridReconstruction(subject: Diagram | MedialMesh, resolution: number): Promise<Mesh> {
  checked(whole(LEAST_RESOLUTION, MOST_RESOLUTION), resolution, "resolution");
  const field = "primitives" in subject ? primitiveField(subject.primitives) : envelopeField(subject);
  const box = bounds("primitives" in subject ? joinMeshes(subject.primitives).positions : envelopeCorners(subject));
  // The first and the last node lie half a cell outside the box.
  return await marchingCubes(field, box, box.size / (resolution - 2));
}
