/**
 * The objective of Point2Skeleton (Lin et al. 2021), lowered on one shape directly. This is not Point2Skeleton: no
 * network gives the weights or adds links, and nothing is learned from other shapes.
 */
import type { Checkpoint } from "../../base/progress.ts";
import { seededRandom } from "../../base/random.ts";
import type { MedialMesh } from "../../geometry/medial_mesh.ts";
import { distanceToSurface } from "../../geometry/queries/bvh_queries.ts";
import { evenSamples, farthestPoints } from "../../geometry/sampling.ts";
import { distanceAt, flattened, pointAt } from "../../geometry/vector.ts";
import type { Family } from "../budget.ts";
import { pointsOf } from "../points.ts";
import { sizedMethod } from "../sized_method.ts";
import type { Stages } from "../stages.ts";
import { elementBvh, skeletalMesh } from "./links.ts";
import { Combination, type Loss, skeletalLoss, spreadingLoss } from "./objective.ts";

// The authors' sizes.
const POINTS = 2000, ANCHORS = 512, SPHERES = 100;
/** These take about three seconds. */
const SPREADING_STEPS = 50, STEPS = 400;
/** A logit moves by about this much in the first step, and by ever less until the last. Larger rates end at a higher loss. */
const FIRST_RATE = 0.05;
/** Adam's usual decays of the gradient's mean and mean square. */
const MEAN_DECAY = 0.9, SQUARE_DECAY = 0.999;

/** Each sphere starts as a Gaussian blend about one of the first anchors, as wide as those are apart. */
function firstLogits(anchors: Float64Array, count: number): Float64Array {
  const width = Math.min(...Array.from({ length: count }, (_, v) => distanceAt(anchors, v, count)));
  return new Float64Array(count * ANCHORS).map((_, i) =>
    -((distanceAt(anchors, i / ANCHORS | 0, i % ANCHORS) / width) ** 2) / 2
  );
}

/** Adam, on the logits in place. */
async function descend(
  logits: Float64Array,
  gradientAt: () => Float64Array,
  steps: number,
  checkpoint: Checkpoint,
): Promise<void> {
  const means = new Float64Array(logits.length), squares = new Float64Array(logits.length);
  for (let step = 1; step <= steps; step++) {
    await checkpoint((step - 1) / steps);
    const gradient = gradientAt(), unbiased = Math.sqrt(1 - SQUARE_DECAY ** step) / (1 - MEAN_DECAY ** step);
    const rate = FIRST_RATE * (1 - (step - 1) / steps) * unbiased;
    for (let i = 0; i < logits.length; i++) {
      means[i] += (1 - MEAN_DECAY) * (gradient[i] - means[i]);
      squares[i] += (1 - SQUARE_DECAY) * (gradient[i] * gradient[i] - squares[i]);
      logits[i] -= rate * means[i] / (Math.sqrt(squares[i]) + 1e-10);
    }
  }
}

async function fitSpheres(points: Float64Array, count: number, stages: Stages): Promise<MedialMesh> {
  const anchors = flattened(farthestPoints(pointsOf(points), ANCHORS)), logits = firstLogits(anchors, count);
  const lower = (loss: Loss, steps: number) => (checkpoint: Checkpoint): Promise<void> =>
    descend(logits, () => new Combination(anchors, logits).evaluate(loss, points).gradient, steps, checkpoint);
  await stages.run("spread", lower(spreadingLoss, SPREADING_STEPS));
  await stages.run("spheres", lower(skeletalLoss, STEPS));
  return await stages.run("connect", () => {
    const spheres = new Combination(anchors, logits), complex = skeletalMesh(spheres.centres, points);
    // As in the authors' program, the last radii measure to the whole skeleton and not to its vertices.
    const bvh = elementBvh(spheres.centres, complex.elements());
    const depths = new Float64Array(ANCHORS).map((_, j) => distanceToSurface(bvh, ...pointAt(anchors, j)));
    return complex.toMesh({ positions: spheres.centres, radii: spheres.combine(depths) });
  });
}

export const p2sMethod: ReturnType<typeof sizedMethod> = sizedMethod({
  name: "p2s-no-network",
  usual: SPHERES,
  least: 2,
  most: ANCHORS - 1,
  prepare({ mesh }, { seed }): Family<MedialMesh> {
    const points = evenSamples(mesh, POINTS, seededRandom(seed)).positions;
    return (vertices, stages) => fitSpheres(points, vertices, stages);
  },
});
