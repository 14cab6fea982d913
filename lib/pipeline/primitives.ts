/** From a skeleton to a diagram: the stages that a build, `fitPrimitives` and the editor have in common. */
import { ShapeError } from "../base/errors.ts";
import type { Stage } from "../base/progress.ts";
import { grouped } from "../base/words.ts";
import type { Primitive } from "../diagram/diagram.ts";
import { elementsOf, type MedialMesh, type Simplex } from "../geometry/medial_mesh.ts";
import type { Mesh } from "../geometry/mesh.ts";
import type { Solid } from "../geometry/solid.ts";
import { elementAt } from "../primitives/element.ts";
import { closeGaps, type Room } from "./close_gaps.ts";
import type { PrimitiveSettings } from "./options.ts";
import { type FittedDiagram, Refinement } from "./refinement.ts";
import { type BuildPool, inProgress } from "./tasks.ts";

/** The largest that is known to build. A build takes about 2 GB for each million triangles. */
export const MOST_TRIANGLES = 2_000_000;

export function checkBuildable({ triangles }: Mesh): void {
  if (triangles.length / 3 <= MOST_TRIANGLES) return;
  const [given, most] = [triangles.length / 3, MOST_TRIANGLES].map(grouped);
  throw new ShapeError(`the mesh has ${given} triangles, and a build takes at most ${most}; simplify it first`);
}

/** With `room`, the skeleton may gain vertices. */
export async function makePrimitives(
  solid: Solid,
  skeleton: MedialMesh,
  settings: PrimitiveSettings,
  pool: BuildPool,
  stage: Stage,
  room?: Room,
): Promise<FittedDiagram> {
  if (!settings.refine) {
    pool.share({ solid, fit: settings.fit });
    const fitted = async (element: Simplex): Promise<Primitive> => (
      { element, ...await pool.run("fit", elementAt(skeleton, element)) }
    );
    const primitives = await stage("fit", (checkpoint) => inProgress(elementsOf(skeleton).map(fitted), checkpoint));
    return { skeleton, primitives, warnings: [] };
  }
  const refinement = await stage("refine", async (checkpoint) => {
    const refinement = new Refinement(solid, settings, pool);
    await refinement.fit(skeleton, [], checkpoint);
    return refinement;
  });
  // Gaps are what lies between the union and the target, so they need the one inside the other.
  if (settings.closeGaps === false || settings.containment === false) return refinement.result;
  return await stage("reconstruct", (checkpoint) => closeGaps(refinement, room, checkpoint));
}
