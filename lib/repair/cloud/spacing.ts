/** The points that a solid is fitted to, and how finely they show it. */
import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { median } from "simple-statistics";
import type { Checkpoint } from "../../base/progress.ts";
import { nearestPoints } from "../../geometry/queries/nearest_points.ts";
import { spread } from "../../geometry/sampling.ts";
import { spatialOrder } from "../../geometry/spatial_order.ts";
import { distanceAt, flattened, pointAt, scale, type Vec3 } from "../../geometry/vector.ts";

const MOST_POINTS = 50_000;
const NEIGHBOURS = 16;
/** Wider neighbourhoods, for noise that is thicker than the points are far apart. */
const WIDER = [NEIGHBOURS, 32, 64, 128, 256], PROBES = 200;
/** A neighbourhood with this planarity shows the surface. */
const PLANAR = 0.45;
/** No detail is sought that is finer than this many deviations of the noise. */
const NOISE = 2.5;
/** A point is a stray if its spacing is this many times its neighbours', or the whole cloud's. */
const STRAY_NEARBY = 2.5, STRAY = 10;

/** The mean of the points in each cell of a grid, or nothing if there are too many. Points lie within ±½. */
function cellMeans(points: Float64Array, cell: number): Vec3[] | undefined {
  const sums = new Map<number, number[]>(), side = Math.ceil(1 / cell) + 2;
  for (let i = 0; i < points.length; i += 3) {
    let key = 0;
    for (let k = 0; k < 3; k++) key = key * side + Math.floor((points[i + k] + 0.5) / cell + 0.5);
    const sum = sums.get(key) ?? sums.set(key, [0, 0, 0, 0]).get(key)!;
    for (let k = 0; k < 3; k++) sum[k] += points[i + k];
    sum[3]++;
    if (sums.size > MOST_POINTS) return;
  }
  return Array.from(sums.values(), (sum) => scale(pointAt(sum, 0), 1 / sum[3]));
}

/** Merges repeated points, and those of a dense cloud until few enough remain. Neighbours end up close in memory. */
export async function thinned(points: Float64Array, checkpoint: Checkpoint): Promise<Float64Array> {
  for (let cell = 1e-5;; cell *= 1.2) {
    await checkpoint(0);
    const means = cellMeans(points, cell);
    if (means) return flattened(Array.from(spatialOrder(flattened(means)), (i) => means[i]));
  }
}

/** The principal deviations of some points, least first. */
function deviations(points: Vec3[]): number[] {
  const centred = new Matrix(points).center("column");
  const { realEigenvalues } = new EigenvalueDecomposition(centred.transpose().mmul(centred), { assumeSymmetric: true });
  return realEigenvalues.map((x) => Math.sqrt(Math.max(0, x) / points.length));
}

/** The side of a point's share of a disc that holds its neighbours. */
const spacingOf = (radius: number): number => radius * Math.sqrt(Math.PI / NEIGHBOURS);

export interface Spaced {
  points: Float64Array;
  /** For each point, the side of its share of the area. */
  spacings: Float64Array;
  /** The finest spacing that noise, or the gaps between scan lines, allow. */
  finest: number;
}

/** The points that are no strays. */
export async function spaced(points: Float64Array, checkpoint: Checkpoint): Promise<Spaced> {
  const all = Array.from({ length: points.length / 3 }, (_, i) => i), nearest = nearestPoints(points);
  const probes = spread(all, PROBES);
  const radiusOf = (i: number, near: number[]): number => distanceAt(points, i, near.at(-1)!);
  const scales = WIDER.filter((count) => count === NEIGHBOURS || count < all.length / 50).map((count) => {
    const patches = probes.map((i) => nearest(i, count, 1e-4));
    const shapes = patches.map((near) => deviations(near.map((j) => pointAt(points, j))));
    return {
      radius: median(patches.map((near, n) => radiusOf(probes[n], near))),
      noise: median(shapes.map(([least]) => least)),
      // Near 1 on a plane, and near 0 along a line or in a blob.
      planarity: median(shapes.map(([least, middle, greatest]) => (middle - least) / greatest)),
    };
  });
  const enough = Math.min(PLANAR, 0.8 * Math.max(...scales.map(({ planarity }) => planarity)));
  const { radius, noise } = scales.find(({ planarity }) => planarity >= enough)!, usual = scales[0].radius;
  await checkpoint(0.5);
  const patches = all.map((i) => nearest(i, NEIGHBOURS, 1.1 * usual));
  const radii = patches.map((near, i) => radiusOf(i, near));
  const nearby = patches.map((near) => median(near.map((j) => radii[j])));
  const kept = all.filter((i) => radii[i] <= Math.min(STRAY * usual, STRAY_NEARBY * nearby[i]));
  return {
    points: flattened(kept.map((i) => pointAt(points, i))),
    spacings: Float64Array.from(kept, (i) => spacingOf(Math.min(radii[i], nearby[i]))),
    finest: Math.max(NOISE * noise, spacingOf(radius - usual)),
  };
}
