import { Complex } from "../geometry/complex.ts";
import { windingNumber } from "../geometry/crossings.ts";
import { ShapeError } from "../geometry/errors.ts";
import { homology } from "../geometry/homology.ts";
import type { MedialMesh } from "../geometry/medial_mesh.ts";
import type { Checkpoint } from "../geometry/progress.ts";
import { seededRandom } from "../geometry/random.ts";
import { clearance, type Solid } from "../geometry/solid.ts";
import { pointAt } from "../geometry/vector.ts";
import { innerVoronoi } from "./inner_voronoi.ts";
import { mendTopology } from "./mend_topology.ts";
import { simplifyAxis } from "./simplify.ts";
import { sampleByThickness } from "./surface_samples.ts";

const SAMPLES = 8000;
const VERTICES = 4000;
/** An axis with more stray pieces and holes than this is sampled again, this much more closely. */
const TATTERED = 100, FINENESS = [1, 2];
/** An axis made elsewhere is already simplified, so only balls that all but coincide are merged. */
const GIVEN_FINENESS = 4;
/** Simplified axes stray a little. One with more than this share of its vertices outside belongs to another shape. */
const MOST_OUTSIDE = 0.1;

/** A simplified medial axis inside the solid, with the solid's topology wherever an inner path can follow it. */
export async function computeMedialAxis(solid: Solid, seed: number, checkpoint: Checkpoint): Promise<MedialMesh> {
  const random = seededRandom(seed);
  for (let round = 0;; round++) {
    const fineness = FINENESS[round], samples = sampleByThickness(solid, SAMPLES * fineness ** 2, random);
    const raw = await innerVoronoi(solid, samples, (done) => checkpoint(done / 2));
    const simplified = await simplifyAxis(solid, raw, VERTICES, 1, (done) => checkpoint(0.5 + done / 2));
    const [pieces, loops] = homology(simplified).betti, stray = pieces + loops - solid.betti[0] - solid.betti[1];
    if (stray > TATTERED && round < FINENESS.length - 1) continue;
    const axis = mendTopology(solid, simplified);
    if (axis.radii.length === 0) throw new ShapeError("the solid is too thin everywhere to hold a skeleton");
    return axis;
  }
}

/** Fits an axis made elsewhere to the solid: what lies outside is dropped, and radii are measured again. */
export async function adoptMedialAxis(
  solid: Solid,
  given: MedialMesh,
  checkpoint: Checkpoint,
): Promise<{ axis: MedialMesh; outside: number }> {
  const count = given.radii.length, complex = Complex.of(given);
  const outside = complex.vertices().filter((v) => windingNumber(solid.bvh, pointAt(given.positions, v)) <= 0);
  if (count === 0) throw new ShapeError("the medial axis has no vertices");
  if (outside.length > MOST_OUTSIDE * count) {
    throw new ShapeError(
      `the medial axis does not lie in the mesh: ${outside.length} of its ${count} vertices are outside, ` +
        `the first being vertex ${outside[0]}; it must be in the mesh's coordinates`,
    );
  }
  for (const v of outside) complex.apply({ remove: [...complex.star(v)], add: [] });
  const inside = complex.toMesh(given),
    radii = inside.radii.map((_, v) => clearance(solid, pointAt(inside.positions, v)));
  const simplified = await simplifyAxis(solid, { ...inside, radii }, VERTICES, GIVEN_FINENESS, checkpoint);
  return { axis: mendTopology(solid, simplified), outside: outside.length };
}
