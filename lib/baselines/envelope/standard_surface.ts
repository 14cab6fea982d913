/** The surface of a medial mesh's standard primitives, and how much of its error is the grid's. */
import type { Checkpoint } from "../../base/progress.ts";
import { seededRandom } from "../../base/random.ts";
import { type Field, marchingCubes } from "../../geometry/marching_cubes.ts";
import type { MedialMesh } from "../../geometry/medial_mesh.ts";
import { type Bounds, bounds, type Mesh, surfaceArea, volumeOf } from "../../geometry/mesh.ts";
import { buildBvh } from "../../geometry/queries/bvh.ts";
import { distanceToSurface } from "../../geometry/queries/bvh_queries.ts";
import { sampleSurface } from "../../geometry/sampling.ts";
import { addScaled, sub, unit, type Vec3 } from "../../geometry/vector.ts";
import { envelopeCorners, envelopeField } from "../../geometry/envelope_field.ts";
import { pointsOf } from "../points.ts";

/** Grid squares over the shape's area: as a rule, and at most, for thin walls. Each gives about three triangles. */
const SQUARES = 20_000, MOST_SQUARES = 80_000;
const MOST_CELLS = 30_000_000;
const ERROR_SAMPLES = 1000;
const NEWTON_STEPS = 8, DIFFERENCE_STEP = 1e-8, ON_SURFACE = 1e-6;

/** At least three cells across a wall of the shape's mean thickness 2V/A, within the budget. */
function cellSide(shape: Mesh, { min, max, size }: Bounds): number {
  const area = surfaceArea(shape), volume = volumeOf(shape);
  const room = sub(max, min).reduce((product, side) => product * (side + size / 50), 1);
  const wanted = Math.min(Math.sqrt(area / SQUARES), 2 * volume / area / 3);
  return Math.max(wanted, Math.sqrt(area / MOST_SQUARES), Math.cbrt(room / MOST_CELLS));
}

/** Nodes lie half a cell within a box. A flat one is widened, so that a layer of them runs through its middle. */
function throughMiddle({ min, max, size }: Bounds, cell: number): Bounds {
  return { min: min.map((low, k) => Math.min(low, (low + max[k] - cell) / 2)) as Vec3, max, size };
}

/** A point of the zero set near p, by Newton's method. In a sharp crease there may be none within its steps. */
function project(field: Field, p: Vec3): Vec3 | undefined {
  for (let step = 0; step < NEWTON_STEPS; step++) {
    const [x, y, z] = p, value = field(x, y, z, Infinity), h = DIFFERENCE_STEP;
    if (Math.abs(value) < ON_SURFACE) return p;
    const ahead: Vec3 = [field(x + h, y, z, Infinity), field(x, y + h, z, Infinity), field(x, y, z + h, Infinity)];
    p = addScaled(p, unit(sub(ahead, [value, value, value])), -value);
  }
  return undefined;
}

/**
 * The larger of the mean distances from the contour to the exact surface and back. The way back starts from the exact
 * points nearest to the shape, so a thin part that slipped through the grid counts as it does in the shape's error.
 */
function gridErrorOf(field: Field, contour: Mesh, shape: Mesh): number {
  const random = seededRandom(1), bvh = buildBvh(contour);
  const samplesOf = (mesh: Mesh): Vec3[] => pointsOf(sampleSurface(mesh, ERROR_SAMPLES, random).positions);
  const there = samplesOf(contour).map((p) => Math.abs(field(...p, Infinity)));
  const back = samplesOf(shape).map((p) => project(field, p)).flatMap((p) => p ? [distanceToSurface(bvh, ...p)] : []);
  return Math.max(...[there, back].map((list) => list.reduce((sum, x) => sum + x / list.length, 0)));
}

/** `shape` has a longest side of 1, and only sets how fine the grid is. `gridError` is in percent; `cell` is a length. */
export async function standardSurface(
  shape: Mesh,
  medial: MedialMesh,
  checkpoint?: Checkpoint,
): Promise<{ surface: Mesh; gridError: number; cell: number }> {
  const field = envelopeField(medial), box = bounds(envelopeCorners(medial));
  const cell = cellSide(shape, box), surface = await marchingCubes(field, throughMiddle(box, cell), cell, checkpoint);
  return { surface, gridError: 100 * gridErrorOf(field, surface, shape), cell };
}
