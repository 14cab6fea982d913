/** From a skeleton to a diagram: the stages that a build, `fitPrimitives` and the editor have in common. */
import { ShapeError } from "../base/errors.ts";
import type { Stage } from "../base/progress.ts";
import { grouped } from "../base/words.ts";
import type { MedialMesh } from "../geometry/medial_mesh.ts";
import type { Mesh } from "../geometry/mesh.ts";
import type { Solid } from "../geometry/solid.ts";
import { closeGaps, type Room } from "./close_gaps.ts";
import type { BuildPool } from "./tasks.ts";
import { type Clothed, fittedPrimitives, Wrapping, type WrapSettings } from "./wrap_skeleton.ts";

/** The largest that is known to build. A build takes about 2 GB for each million triangles. */
export const MOST_TRIANGLES = 2_000_000;

export function checkBuildable({ triangles }: Mesh): void {
  if (triangles.length / 3 <= MOST_TRIANGLES) return;
  const [given, most] = [triangles.length / 3, MOST_TRIANGLES].map(grouped);
  throw new ShapeError(`the mesh has ${given} triangles, and a build takes at most ${most}; simplify it first`);
}

/** With `room`, the skeleton may gain branches. */
export async function clothe(
  solid: Solid,
  skeleton: MedialMesh,
  settings: WrapSettings,
  pool: BuildPool,
  stage: Stage,
  room?: Room,
): Promise<Clothed> {
  if (!settings.refine) {
    const primitives = await stage(
      "fit",
      (checkpoint) => fittedPrimitives(solid, skeleton, settings, pool, checkpoint),
    );
    return { skeleton, primitives, warnings: [] };
  }
  const wrapping = await stage("refine", async (checkpoint) => {
    const wrapping = new Wrapping(solid, skeleton, settings, pool);
    await wrapping.refine(checkpoint);
    return wrapping;
  });
  // Gaps are what lies between the union and the target, so they need the one inside the other.
  const closes = (settings.closeGaps ?? true) && (settings.containment ?? true);
  if (!closes) return wrapping.clothed;
  const closed = await stage("reconstruct", (checkpoint) => closeGaps(solid, wrapping, room, checkpoint));
  const unfinished = "gaps could not be traced where primitives coincide, so some may be open";
  return closed ?? { ...wrapping.clothed, warnings: [...wrapping.clothed.warnings, unfinished] };
}
