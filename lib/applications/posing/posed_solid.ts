/** From a posed surface, which may pass through itself, to a solid that holds the posed skeleton. */
import type { Control } from "../../base/progress.ts";
import { convexHull } from "../../geometry/convex_hull.ts";
import { elementName, elementsOf, type MedialMesh, type Simplex } from "../../geometry/medial_mesh.ts";
import { joinMeshes, type Mesh } from "../../geometry/mesh.ts";
import { windingNumber } from "../../geometry/queries/crossings.ts";
import { solidOf, staysInside } from "../../geometry/solid.ts";
import { addScaled, pointAt, type Vec3 } from "../../geometry/vector.ts";
import { toSolid } from "../../repair/solidify.ts";

/** An element that leaves the surface is covered to HULL_RADIUS of its radii, and to LEAST_RADIUS of the size. */
const HULL_RADIUS = 0.1, LEAST_RADIUS = 1e-3;
const OCTAHEDRON: Vec3[] = [[1, 0, 0], [-1, 0, 0], [0, 1, 0], [0, -1, 0], [0, 0, 1], [0, 0, -1]];
const MOST_NAMED = 6;

function hullOf({ positions, radii }: MedialMesh, element: Simplex, size: number): Mesh {
  return convexHull(element.flatMap((v) => {
    const radius = Math.max(HULL_RADIUS * radii[v], LEAST_RADIUS * size);
    return OCTAHEDRON.map((corner) => addScaled(pointAt(positions, v), corner, radius));
  }));
}

/** The outer boundary of a surface whose parts pass through each other. */
export function outsideOf(surface: Mesh, { onProgress, signal }: Control): Promise<Mesh> {
  return toSolid(surface, "the pose", { repair: true, onProgress, signal });
}

export async function posedSolid(
  surface: Mesh,
  skeleton: MedialMesh,
  control: Control,
): Promise<{ mesh: Mesh; warnings: string[] }> {
  const mesh = await outsideOf(surface, control), solid = solidOf(mesh);
  const bare = elementsOf(skeleton).filter((element) => {
    const corners = element.map((v) => pointAt(skeleton.positions, v));
    return windingNumber(solid.bvh, corners[0]) <= 0 || (corners.length > 1 && !staysInside(solid, corners));
  });
  if (bare.length === 0) return { mesh, warnings: [] };
  const names = bare.slice(0, MOST_NAMED).map(elementName).join(", ") + (bare.length > MOST_NAMED ? ", …" : "");
  const covered = joinMeshes([mesh, ...bare.map((element) => hullOf(skeleton, element, solid.size))]);
  return {
    mesh: await outsideOf(covered, control),
    warnings: [`the skeleton comes through the posed surface, and is thinly covered there: ${names}`],
  };
}
