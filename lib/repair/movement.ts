/** How far a surface lies from the file that a solid was repaired from. */
import { type Checkpoint, during } from "../base/progress.ts";
import { bounds, type Mesh } from "../geometry/mesh.ts";
import { buildBvh } from "../geometry/queries/bvh.ts";
import { distanceToSurface } from "../geometry/queries/bvh_queries.ts";
import { windingNumber } from "../geometry/queries/crossings.ts";
import { pointAt, type Vec3 } from "../geometry/vector.ts";
import { pointsOver } from "./draft.ts";
import { SAMPLES } from "./tolerances.ts";

/** Vertices are measured too, so a small mesh needs fewer samples. */
const SAMPLES_PER_TRIANGLE = 20, MOST_SAMPLES = 40_000;
/** A share of the longest side that is mere rounding. */
const ON_SURFACE = 1e-9;

/** Distances one way, as shares of the file's longest side. */
interface Departure {
  /** By area. */
  mean: number;
  /** Over the samples and all vertices. */
  greatest: number;
  /** Where it is greatest. */
  at: Vec3;
}

async function departure(
  from: Mesh,
  distanceOf: (p: Vec3) => number | undefined,
  fewest: number,
  checkpoint: Checkpoint,
): Promise<Departure> {
  const result: Departure = { mean: 0, greatest: 0, at: pointAt(from.positions, 0) };
  const visit = (p: Vec3): number | undefined => {
    const distance = distanceOf(p);
    if (distance !== undefined && distance > result.greatest) [result.greatest, result.at] = [distance, p];
    return distance;
  };
  for (let v = 0; v < from.positions.length / 3; v++) {
    if (v % 4096 === 0) await checkpoint(3 * v / from.positions.length);
    visit(pointAt(from.positions, v));
  }
  const count = Math.min(MOST_SAMPLES, fewest + SAMPLES_PER_TRIANGLE * from.triangles.length / 3);
  const distances = pointsOver(from, count).flatMap((p) => visit(p) ?? []);
  for (const distance of distances) result.mean += distance / distances.length;
  return result;
}

/**
 * `lost` runs from the file to `surface`, and `added` the other way. What the file has within the repaired `solid`
 * bounds nothing, and is left out. All three use all their vertices.
 */
export async function movement(
  file: Mesh,
  solid: Mesh,
  surface: Mesh,
  checkpoint: Checkpoint,
): Promise<{ lost: Departure; added: Departure }> {
  const { size } = bounds(file.positions), ofFile = buildBvh(file), ofSolid = buildBvh(solid);
  const ofSurface = surface === solid ? ofSolid : buildBvh(surface);
  // A reconstruction's figures stand beside `measure`'s, and are sampled as closely.
  const fewest = surface === solid ? SAMPLES : MOST_SAMPLES;
  const isBuried = (p: Vec3): boolean =>
    distanceToSurface(ofSolid, ...p) > ON_SURFACE * size && windingNumber(ofSolid, p) > 0;
  return {
    lost: await departure(
      file,
      (p) => isBuried(p) ? undefined : distanceToSurface(ofSurface, ...p) / size,
      fewest,
      during(checkpoint, 0, 0.5),
    ),
    added: await departure(surface, (p) => distanceToSurface(ofFile, ...p) / size, fewest, during(checkpoint, 0.5, 1)),
  };
}
