/** Point2Skeleton's spheres and its losses, with their gradients in the logits that its network would give. */
import { addScaled, length3, pointAt, scale, type Vec3 } from "../../geometry/vector.ts";

// The authors' weights.
const POINT_TO_SPHERE_WEIGHT = 0.3, RADIUS_WEIGHT = 0.4;
const DIAGONALS = Array.from(
  { length: 8 },
  (_, bits) => scale([0, 1, 2].map((k) => bits >> k & 1 ? 1 : -1) as Vec3, 3 ** -0.5),
);

interface Spheres {
  centres: Float64Array;
  radii: Float64Array;
}

/** Gives its value, and adds its derivatives by the centres and radii to `slopes`. */
export type Loss = (points: Float64Array, spheres: Spheres, slopes: Spheres) => number;

/** For each point of `a` the nearest of `b`, and for each of `b` the nearest of `a`. */
function nearestBothWays(a: Float64Array, b: Float64Array): [Int32Array, Int32Array] {
  const ofA = new Int32Array(a.length / 3), ofB = new Int32Array(b.length / 3);
  const leastOfB = new Float64Array(ofB.length).fill(Infinity);
  for (let i = 0; i < ofA.length; i++) {
    const x = a[3 * i], y = a[3 * i + 1], z = a[3 * i + 2];
    let least = Infinity;
    for (let j = 0; j < ofB.length; j++) {
      const dx = b[3 * j] - x, dy = b[3 * j + 1] - y, dz = b[3 * j + 2] - z, squared = dx * dx + dy * dy + dz * dz;
      if (squared < least) {
        least = squared;
        ofA[i] = j;
      }
      if (squared < leastOfB[j]) {
        leastOfB[j] = squared;
        ofB[j] = i;
      }
    }
  }
  return [ofA, ofB];
}

function gap(moving: Float64Array, i: number, fixed: Float64Array, j: number): number {
  return length3(
    moving[3 * i] - fixed[3 * j],
    moving[3 * i + 1] - fixed[3 * j + 1],
    moving[3 * i + 2] - fixed[3 * j + 2],
  );
}

/** Adds `weight` times the gradient of a gap by its moving point. */
function addGapSlope(
  slopes: Float64Array,
  weight: number,
  moving: Float64Array,
  i: number,
  fixed: Float64Array,
  j: number,
): void {
  const factor = weight / (gap(moving, i, fixed, j) || 1);
  for (let k = 0; k < 3; k++) slopes[3 * i + k] += factor * (moving[3 * i + k] - fixed[3 * j + k]);
}

/** Visits each point of either set with its nearest in the other, and its share in its own set's mean. */
function forNearestPairs(a: Float64Array, b: Float64Array, visit: (i: number, j: number, share: number) => void): void {
  const [ofA, ofB] = nearestBothWays(a, b);
  ofA.forEach((j, i) => visit(i, j, 1 / ofA.length));
  ofB.forEach((i, j) => visit(i, j, 1 / ofB.length));
}

/** The sum of both mean distances between two sets. */
function chamfer(moving: Float64Array, points: Float64Array, slopes: Float64Array): number {
  let sum = 0;
  forNearestPairs(moving, points, (i, j, share) => {
    sum += share * gap(moving, i, points, j);
    addGapSlope(slopes, share, moving, i, points, j);
  });
  return sum;
}

/** Draws the centres to the points, which spreads them over the shape. */
export function spreadingLoss(points: Float64Array, { centres }: Spheres, slopes: Spheres): number {
  return chamfer(centres, points, slopes.centres);
}

/** The distance between the points and eight on each sphere. */
const samplingLoss: Loss = (points, { centres, radii }, slopes) => {
  const samples = new Float64Array(8 * centres.length), sampleSlopes = new Float64Array(samples.length);
  radii.forEach((radius, v) =>
    DIAGONALS.forEach((direction, d) => samples.set(addScaled(pointAt(centres, v), direction, radius), 24 * v + 3 * d))
  );
  const value = chamfer(samples, points, sampleSlopes);
  sampleSlopes.forEach((slope, at) => {
    const v = at / 24 | 0, k = at % 3;
    slopes.centres[3 * v + k] += slope;
    slopes.radii[v] += slope * DIAGONALS[(at / 3 | 0) % 8][k];
  });
  return value;
};

/** sampling + 0.3·(both means of |distance between a point and a centre − its radius|) − 0.4·mean radius */
export function skeletalLoss(points: Float64Array, spheres: Spheres, slopes: Spheres): number {
  const { centres, radii } = spheres;
  let sum = samplingLoss(points, spheres, slopes);
  forNearestPairs(centres, points, (v, j, share) => {
    const misfit = gap(centres, v, points, j) - radii[v], weight = POINT_TO_SPHERE_WEIGHT * share * Math.sign(misfit);
    sum += weight * misfit;
    addGapSlope(slopes.centres, weight, centres, v, points, j);
    slopes.radii[v] -= weight;
  });
  radii.forEach((radius, v) => {
    sum -= RADIUS_WEIGHT * radius / radii.length;
    slopes.radii[v] -= RADIUS_WEIGHT / radii.length;
  });
  return sum;
}

/** Spheres as convex combinations of anchors on the surface, with a row of logits for each sphere. */
export class Combination implements Spheres {
  readonly centres: Float64Array;
  readonly radii: Float64Array;
  private readonly weights: Float64Array;
  /** For each anchor its nearest centre, and how far that is. */
  private readonly nearest: Int32Array;
  private readonly depths: Float64Array;

  constructor(private readonly anchors: Float64Array, logits: Float64Array) {
    const size = anchors.length / 3, count = logits.length / size;
    const weights = new Float64Array(logits.length), centres = new Float64Array(3 * count);
    for (let v = 0, row = 0; v < count; v++, row += size) {
      let most = -Infinity, sum = 0;
      for (let i = row; i < row + size; i++) if (logits[i] > most) most = logits[i];
      for (let i = row; i < row + size; i++) {
        weights[i] = Math.exp(logits[i] - most);
        sum += weights[i];
      }
      for (let j = 0; j < size; j++) {
        weights[row + j] /= sum;
        for (let k = 0; k < 3; k++) centres[3 * v + k] += weights[row + j] * anchors[3 * j + k];
      }
    }
    this.weights = weights;
    this.centres = centres;
    [this.nearest] = nearestBothWays(anchors, centres);
    this.depths = Float64Array.from(this.nearest, (v, j) => gap(centres, v, anchors, j));
    this.radii = this.combine(this.depths);
  }

  /** For each sphere, its combination of some numbers at the anchors. */
  combine(values: Float64Array): Float64Array {
    const { weights } = this, sums = new Float64Array(weights.length / values.length);
    for (let v = 0; v < sums.length; v++) {
      for (let j = 0; j < values.length; j++) sums[v] += weights[v * values.length + j] * values[j];
    }
    return sums;
  }

  /** A loss, and its gradient by the logits. */
  evaluate(loss: Loss, points: Float64Array): { value: number; gradient: Float64Array } {
    const { anchors, weights, centres, radii, depths } = this, size = depths.length;
    const slopes = { centres: new Float64Array(centres.length), radii: new Float64Array(radii.length) };
    const value = loss(points, this, slopes), gradient = new Float64Array(weights.length);
    // A centre also moves the radii, through the depths of the anchors to which it is nearest.
    for (let j = 0; j < size; j++) {
      let byDepth = 0;
      for (let v = 0; v < radii.length; v++) byDepth += slopes.radii[v] * weights[v * size + j];
      addGapSlope(slopes.centres, byDepth, centres, this.nearest[j], anchors, j);
    }
    // For a softmax mean m of values x, ∂m/∂logit_j = w_j·(x_j − m).
    for (let v = 0; v < radii.length; v++) {
      for (let j = 0; j < size; j++) {
        let slope = slopes.radii[v] * (depths[j] - radii[v]);
        for (let k = 0; k < 3; k++) slope += slopes.centres[3 * v + k] * (anchors[3 * j + k] - centres[3 * v + k]);
        gradient[v * size + j] = weights[v * size + j] * slope;
      }
    }
    return { value, gradient };
  }
}
