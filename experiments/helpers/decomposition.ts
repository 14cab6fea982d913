/** The measurements of the decomposition experiment. */
import { trial } from "msd/lab";
import {
  decompose,
  type Decomposition,
  mergeOptionsOf,
  planParts,
} from "../../lib/applications/decomposition/decompose.ts";
import type { MergeOptions } from "../../lib/applications/decomposition/merge_branches.ts";
import { seededRandom } from "../../lib/base/random.ts";
import { meshInto, unitFrame } from "../../lib/geometry/frame.ts";
import { elementsOf, type MedialMesh } from "../../lib/geometry/medial_mesh.ts";
import { bounds, type Mesh, volumeOf } from "../../lib/geometry/mesh.ts";
import { buildBvh } from "../../lib/geometry/queries/bvh.ts";
import { windingNumber } from "../../lib/geometry/queries/crossings.ts";
import { solidOf } from "../../lib/geometry/solid.ts";
import { manifoldLibrary, toManifold } from "../../lib/geometry/union/manifold.ts";
import type { Vec3 } from "../../lib/geometry/vector.ts";

const POINTS = 10_000;

/** The summed volume of the intersections of all pairs, by mesh booleans. */
async function pairwiseOverlap(parts: readonly Mesh[]): Promise<number> {
  const library = await manifoldLibrary(), solids = parts.map((part) => toManifold(library, part));
  const common = solids.flatMap((a, i) => solids.slice(0, i).map((b) => a.intersect(b)));
  const sum = common.reduce((total, solid) => total + Math.abs(solid.volume()), 0);
  for (const solid of [...solids, ...common]) solid.delete();
  return sum;
}

/** Of random points inside the shape, how many are not in exactly one part. It shares no code with the booleans. */
function misplacedPoints(mesh: Mesh, parts: readonly Mesh[]): number {
  const whole = buildBvh(mesh), bvhs = parts.map(buildBvh), { min, max } = bounds(mesh.positions);
  const random = seededRandom(1);
  let misplaced = 0;
  for (let found = 0; found < POINTS;) {
    const p = min.map((low, k) => low + random() * (max[k] - low)) as Vec3;
    if (windingNumber(whole, p) === 0) continue;
    found++;
    if (bvhs.filter((bvh) => windingNumber(bvh, p) !== 0).length !== 1) misplaced++;
  }
  return misplaced;
}

interface PartitionErrors {
  /** |Σ parts − whole| over the whole's volume. */
  volumeGap: number;
  /** The pairwise intersections' volume over the whole's. */
  overlap: number;
  /** Of 10,000 inner points, those not in exactly one part. */
  misplaced: number;
}

/** How far some meshes are from filling a shape without overlap. A mesh that is not closed is an error. */
export async function partitionErrors(mesh: Mesh, parts: readonly Mesh[]): Promise<PartitionErrors> {
  const frame = unitFrame(mesh), [whole, ...pieces] = [mesh, ...parts].map((m) => solidOf(meshInto(frame, m)).mesh);
  return {
    volumeGap: Math.abs(pieces.reduce((sum, piece) => sum + volumeOf(piece), 0) / volumeOf(whole) - 1),
    overlap: await pairwiseOverlap(pieces) / volumeOf(whole),
    misplaced: misplacedPoints(whole, pieces),
  };
}

/** A decomposition with its errors. */
export const measuredParts = trial(
  import.meta.url,
  "measuredParts",
  async (
    mesh: Mesh,
    skeleton: MedialMesh,
    options: Partial<MergeOptions>,
  ): Promise<Decomposition & PartitionErrors> => {
    const result = await decompose(mesh, skeleton, options);
    return { ...result, ...await partitionErrors(mesh, result.parts) };
  },
);

/** A skeleton's elements, its branches by the paper's rule, and the parts left after merging; nothing is cut. */
export function partCounts(
  mesh: Mesh,
  skeleton: MedialMesh,
  merging: Partial<MergeOptions>,
): { elements: number; branches: number; merged: number } {
  const { branches, regions } = planParts(solidOf(mesh), skeleton, mergeOptionsOf(merging));
  return { elements: elementsOf(skeleton).length, branches, merged: regions.length };
}
