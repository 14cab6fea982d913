/** Seeds on the surface, as dense as the local feature size asks, and the first spheres that they give. */
import { median } from "simple-statistics";
import type { Checkpoint } from "../../base/progress.ts";
import type { Random } from "../../base/random.ts";
import { circumcentre, delaunay } from "../../geometry/delaunay.ts";
import { surfaceArea } from "../../geometry/mesh.ts";
import { encloses } from "../../geometry/queries/bvh_queries.ts";
import { evenSamples, pickEvenly, selectPoints, type SurfacePoints } from "../../geometry/sampling.ts";
import type { Solid } from "../../geometry/solid.ts";
import { distance, pointAt, type Vec3 } from "../../geometry/vector.ts";
import { type Contact, shrink } from "./spheres.ts";

/** Enough to measure the feature size, and several times the most seeds, which are drawn from them. */
const SAMPLES = 15_000;
/** The distance between seeds, as a share of the local feature size. */
const SPACING = 0.9;
/** The feature size alone would give a ball six seeds, too few for a triangulation to follow it. */
const LEAST_SEEDS = 100;
/** The area of a regular hexagon of side 1, which is each seed's share at a spacing of 1. */
const HEXAGON = 1.5 * Math.sqrt(3);

interface DelaunayBall {
  centre: Vec3;
  radius: number;
  /** The four points on it. */
  seeds: number[];
}

export function contactAt({ positions, normals, triangles }: SurfacePoints, i: number): Contact {
  return { point: pointAt(positions, i), normal: pointAt(normals, i), triangle: triangles[i] };
}

export async function innerBalls(
  { bvh }: Solid,
  points: Float64Array,
  checkpoint: Checkpoint,
): Promise<DelaunayBall[]> {
  const cells = await delaunay(points, checkpoint), balls: DelaunayBall[] = [];
  for (let t = 0; t < cells.tetrahedra.length / 4; t++) {
    const centre = circumcentre(cells, t);
    if (!centre.every(Number.isFinite) || !encloses(bvh, centre[0], centre[1], centre[2])) continue;
    const seeds = Array.from(cells.tetrahedra.subarray(4 * t, 4 * t + 4));
    balls.push({ centre, radius: distance(centre, pointAt(points, seeds[0])), seeds });
  }
  return balls;
}

/** Samples of the surface, and the spacing that is wanted at each. */
export interface Sizing {
  samples: SurfacePoints;
  spacings: Float64Array;
}

/**
 * A sample's feature size is the median radius of its inner Delaunay balls. On a wall too thin to hold one, it is the
 * radius of its shrunken sphere. No spacing is finer than the samples', nor so coarse that there are under `LEAST_SEEDS`.
 */
export async function sizingOf(solid: Solid, random: Random, checkpoint: Checkpoint): Promise<Sizing> {
  const samples = evenSamples(solid.mesh, SAMPLES, random), radii = Array.from(samples.triangles, (): number[] => []);
  for (const { radius, seeds } of await innerBalls(solid, samples.positions, checkpoint)) {
    for (const i of seeds) radii[i].push(radius);
  }
  const [finest, coarsest] = [SAMPLES, LEAST_SEEDS].map((count) =>
    Math.sqrt(surfaceArea(solid.mesh) / count / HEXAGON)
  );
  const spacings = Float64Array.from(radii, (own, i) => {
    const size = own.length > 0 ? median(own) : shrink(solid, contactAt(samples, i))?.radius ?? Infinity;
    return Math.min(Math.max(SPACING * size, finest), coarsest);
  });
  return { samples, spacings };
}

/** area / (2.598·spacing²) seeds, or `most` if that is less. `wanted` is the first of these. */
export function drawSeeds(
  solid: Solid,
  { samples, spacings }: Sizing,
  most: number,
  random: Random,
): { seeds: SurfacePoints; wanted: number } {
  const areaEach = surfaceArea(solid.mesh) / spacings.length;
  const shares = spacings.map((spacing) => areaEach / (HEXAGON * spacing ** 2));
  const wanted = Math.round(shares.reduce((sum, share) => sum + share));
  return { seeds: selectPoints(samples, pickEvenly(shares, Math.min(wanted, most), random)), wanted };
}
