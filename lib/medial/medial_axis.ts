import { ShapeError } from "../base/errors.ts";
import { type Checkpoint, during } from "../base/progress.ts";
import { seededRandom } from "../base/random.ts";
import { Complex } from "../geometry/complex.ts";
import type { MedialMesh } from "../geometry/medial_mesh.ts";
import { windingNumber } from "../geometry/queries/crossings.ts";
import { clearance, type Solid } from "../geometry/solid.ts";
import { pointAt } from "../geometry/vector.ts";
import { innerVoronoi } from "./inner_voronoi.ts";
import { matchTopology } from "./match_topology.ts";
import { simplifyAxis } from "./simplify.ts";
import { MOST_ADDED_SAMPLES, SurfaceSamples } from "./surface_samples.ts";

/** About how many vertices an axis keeps. The searches choose among them, so their time grows with it. */
const VERTICES = 4000;
/** An axis made elsewhere is already simplified, so only balls that all but coincide are merged. */
const GIVEN_FINENESS = 4;
/** Simplified axes stray a little. One with more than this share of its vertices outside belongs to another shape. */
const MOST_OUTSIDE = 0.1;

/** A simplified medial axis inside the solid, with the solid's topology wherever an inner path can follow it. */
export async function computeMedialAxis(
  solid: Solid,
  seed: number,
  checkpoint: Checkpoint,
  warnings: string[] = [],
): Promise<MedialMesh> {
  const samples = new SurfaceSamples(solid, seededRandom(seed));
  await samples.spread(during(checkpoint, 0, 0.2));
  await samples.refine(during(checkpoint, 0.2, 0.4));
  if (samples.capped) {
    warnings.push(
      `sampling stopped at its cap of ${MOST_ADDED_SAMPLES} added points, so the thinnest parts may lack a skeleton`,
    );
  }
  const raw = innerVoronoi(solid, samples.delaunay.finish(), new Float64Array(samples.normals));
  const simplified = await simplifyAxis(solid, raw, VERTICES, 1, during(checkpoint, 0.5, 0.8));
  const axis = await matchTopology(solid, simplified, during(checkpoint, 0.8, 1));
  if (axis.radii.length === 0) throw new ShapeError("the solid is too thin everywhere to hold a skeleton");
  return axis;
}

/** Fits an axis made elsewhere to the solid: what lies outside is dropped, and radii are measured again. */
export async function adoptMedialAxis(
  solid: Solid,
  given: MedialMesh,
  checkpoint: Checkpoint,
): Promise<{ axis: MedialMesh; outside: number }> {
  const count = given.radii.length;
  const complex = Complex.of(given);
  const outside = complex.vertices().filter((v) => windingNumber(solid.bvh, pointAt(given.positions, v)) <= 0);
  if (count === 0) throw new ShapeError("the medial axis has no vertices");
  if (outside.length > MOST_OUTSIDE * count) {
    throw new ShapeError(
      `the medial axis does not lie in the mesh: ${outside.length} of its ${count} vertices are outside, ` +
        `the first being vertex ${outside[0]}; it must be in the mesh's coordinates`,
    );
  }
  for (const v of outside) complex.removeVertex(v);
  const inside = complex.toMesh(given);
  const radii = inside.radii.map((_, v) => clearance(solid, pointAt(inside.positions, v)));
  const measured = { ...inside, radii };
  const simplified = await simplifyAxis(solid, measured, VERTICES, GIVEN_FINENESS, during(checkpoint, 0, 0.5));
  const axis = await matchTopology(solid, simplified, during(checkpoint, 0.5, 1));
  return { axis, outside: outside.length };
}
