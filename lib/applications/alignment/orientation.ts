/**
 * The orientation of the source on the target. Unlike shapes fit about equally badly in several orientations. So each
 * good start is registered roughly, and is judged by whether the two shapes' protrusions have met.
 */
import { Matrix4 } from "three";
import { type Checkpoint, during } from "../../base/progress.ts";
import { seededRandom } from "../../base/random.ts";
import { type Mesh, surfaceArea } from "../../geometry/mesh.ts";
import { sampleSurface, type SurfacePoints } from "../../geometry/sampling.ts";
import { type Solid, solidOf } from "../../geometry/solid.ts";
import { latticeOf } from "./lattice.ts";
import { registerRoughly } from "./register.ts";
import { findSimilarities, partnersOf, type Tie, transformed } from "./similarity.ts";

/** A start is tried if its misfit is within this factor of the least. */
const CLOSE = 1.5;
/** Starts are tied if their misfits, or their mismatches, are within this factor. */
const TIED = 1.1;
const CUBES = 600, SAMPLES = 1000;
/** The widths, in square roots of the area, at which a surface is smoothed: about those of a head and of a trunk. */
const WIDTHS = [0.12, 0.22];

/**
 * For each width, how far each point stands out of the smoothed surface. It is given as a rank from 0 to 1, so a stubby
 * leg counts as much as a long one.
 */
function protrusionsOf(mesh: Mesh, { positions: p, normals: n }: SurfacePoints): Float64Array[] {
  const area = surfaceArea(mesh);
  return WIDTHS.map((width) => {
    const heights = new Float64Array(SAMPLES).map((_, i) => {
      let height = 0, total = 0;
      for (let j = 0; j < SAMPLES; j++) {
        const x = p[3 * i] - p[3 * j], y = p[3 * i + 1] - p[3 * j + 1], z = p[3 * i + 2] - p[3 * j + 2];
        const weight = Math.exp(-(x * x + y * y + z * z) / (2 * width * width * area));
        height += weight * (x * n[3 * i] + y * n[3 * i + 1] + z * n[3 * i + 2]);
        total += weight;
      }
      return height / total;
    });
    const sorted = heights.toSorted();
    return heights.map((height) => sorted.indexOf(height) / SAMPLES);
  });
}

/** The mean squared difference in protrusion between partners. */
function mismatchOf([source, target]: Float64Array[][], pairs: [number, number][]): number {
  const squares = source.flatMap((ranks, k) => pairs.map(([i, j]) => (ranks[i] - target[k][j]) ** 2));
  return squares.reduce((sum, square) => sum + square) / squares.length;
}

/** The similarity from source to target, and whether a quite different one does almost as well. */
export async function findOrientation(
  source: Solid,
  target: Solid,
  landmarks: readonly Tie[],
  checkpoint: Checkpoint,
): Promise<{ matrix: Matrix4; ambiguous: boolean }> {
  const fits = await findSimilarities(source, target, landmarks, during(checkpoint, 0, 0.4));
  const starts = fits.filter(({ misfit }) => misfit <= CLOSE * fits[0].misfit);
  if (starts.length === 1) return { matrix: starts[0].matrix, ambiguous: false };
  const [from, to] = [source, target].map(({ mesh }, side) => sampleSurface(mesh, SAMPLES, seededRandom(3 + side)));
  const ranks = [protrusionsOf(source.mesh, from), protrusionsOf(target.mesh, to)], lattice = latticeOf(source, CUBES);
  const trials: { matrix: Matrix4; mismatch: number }[] = [], trying = during(checkpoint, 0.4, 1);
  for (const [k, { matrix }] of starts.entries()) {
    const back = matrix.clone().invert(), share = during(trying, k / starts.length, (k + 1) / starts.length);
    const goal = solidOf({ ...target.mesh, positions: transformed(target.mesh.positions, back) });
    const moved = await registerRoughly(source.mesh, from, lattice, goal, share);
    const normals = transformed(to.normals, new Matrix4().extractRotation(back));
    const { pairs } = partnersOf(moved, { positions: transformed(to.positions, back), normals });
    trials.push({ matrix, mismatch: mismatchOf(ranks, pairs) });
  }
  const [best, second] = trials.sort((a, b) => a.mismatch - b.mismatch);
  const ambiguous = second.mismatch < TIED * best.mismatch || starts[1].misfit < TIED * starts[0].misfit;
  return { matrix: best.matrix, ambiguous };
}
