import { OptionError, ShapeError } from "../../base/errors.ts";
import { checked } from "../../base/schema.ts";
import type { Diagram } from "../../diagram/diagram.ts";
import { checkDiagram } from "../../diagram/msd_checks.ts";
import { Complex } from "../../geometry/complex.ts";
import type { MedialMesh, Simplex } from "../../geometry/medial_mesh.ts";
import { bounds, type Mesh } from "../../geometry/mesh.ts";
import { buildBvh } from "../../geometry/queries/bvh.ts";
import { distanceToSurface } from "../../geometry/queries/bvh_queries.ts";
import { asMesh } from "../../geometry/schemas.ts";
import { distanceAt, type Vec3 } from "../../geometry/vector.ts";
import { elementAt } from "../../primitives/element.ts";
import { pointsOn } from "../decomposition/territory.ts";
import { type Label, LABELS } from "./cut.ts";

/** An edge that leaves a sheet is a limb's root if it is shorter than this many of the sheet's radii. */
const ROOT_LENGTH = 3;

/** For a limb's first edge, the next one. The first lies mostly within its sheet, but should get the limb's label. */
function beyondRoot(complex: Complex, { positions, radii }: MedialMesh, s: Simplex): Simplex | undefined {
  const base = s.find((v) => complex.star(v).some((other) => other.length === 3)), tip = s.find((v) => v !== base)!;
  if (s.length !== 2 || base === undefined || distanceAt(positions, base, tip) >= ROOT_LENGTH * radii[base]) return;
  const onward = complex.star(tip).filter((other) => other.length > 1 && !other.includes(base));
  return onward.length === 1 ? onward[0] : undefined;
}

/** Carries a mesh's part labels over to its diagram: each element gets the label that is nearest to most of it. */
export function labelElements<L extends Label>(mesh: Mesh, diagram: Diagram, faceLabels: ArrayLike<L>): L[] {
  mesh = asMesh(mesh);
  const count = mesh.triangles.length / 3, { skeleton, primitives } = checkDiagram(diagram);
  checked(LABELS, faceLabels, "the labels");
  if (faceLabels.length !== count) {
    throw new OptionError(`there are ${faceLabels.length} labels for the mesh's ${count} triangles`);
  }
  const { min, max, size } = bounds(mesh.positions), margin = 1e-6 * size;
  if (!skeleton.positions.every((x, i) => x >= min[i % 3] - margin && x <= max[i % 3] + margin)) {
    throw new ShapeError("the skeleton leaves the mesh's bounding box; is the diagram this shape's?");
  }
  const bvh = buildBvh(mesh), complex = Complex.of(skeleton), closest = new Float64Array(4);
  const labelAt = (p: Vec3): L => (distanceToSurface(bvh, ...p, closest), faceLabels[closest[3]]);
  return primitives.map(({ element }) => {
    const points = pointsOn(elementAt(skeleton, beyondRoot(complex, skeleton, element) ?? element));
    return [...Map.groupBy(points, labelAt)].reduce((best, vote) => vote[1].length > best[1].length ? vote : best)[0];
  });
}
