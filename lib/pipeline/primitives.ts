/** From a skeleton to a diagram: the stages that a build, `fitPrimitives` and the editor have in common. */
import { ShapeError } from "../base/errors.ts";
import type { Checkpoint, Stage } from "../base/progress.ts";
import { grouped } from "../base/words.ts";
import type { Primitive } from "../diagram/diagram.ts";
import { elementsOf, type MedialMesh } from "../geometry/medial_mesh.ts";
import type { Mesh } from "../geometry/mesh.ts";
import type { Solid } from "../geometry/solid.ts";
import { distance, dot, lerp, pointAt, sub, unit } from "../geometry/vector.ts";
import { type Bearing, bearingOf, cornersOf, type Element, elementAt } from "../primitives/element.ts";
import { NearestElements } from "../refine/nearest_elements.ts";
import { Visibility } from "../refine/visibility.ts";
import { closeGaps, type Room } from "./close_gaps.ts";
import type { PrimitiveSettings } from "./options.ts";
import { type FittedDiagram, Refinement } from "./refinement.ts";
import { type BuildPool, inProgress } from "./tasks.ts";

/** The largest that is known to build. A build takes about 1.6 GB for each million triangles. */
export const MOST_TRIANGLES = 2_000_000;

export function checkBuildable({ triangles }: Mesh): void {
  if (triangles.length / 3 <= MOST_TRIANGLES) return;
  const [given, most] = [triangles.length / 3, MOST_TRIANGLES].map(grouped);
  throw new ShapeError(`the mesh has ${given} triangles, and a build takes at most ${most}; simplify it first`);
}

/** A fit draws back by up to this share of its radius where another element is nearer; without containment by far less. */
const RETREAT = 0.1, LEAST_RETREAT = 1e-4;

/** How far a direction leads into the cap round a corner, from 0 to 1. There the corner's own sphere is just as near. */
function capHeight(element: Element, { foot, direction, radius }: Bearing): number {
  const corners = cornersOf(element), others = corners.filter((corner) => distance(corner, foot) > 1e-9 * radius);
  if (others.length === 0 || others.length === corners.length) return 0;
  return Math.min(...others.map((corner) => dot(direction, unit(sub(foot, corner)))));
}

/** Fits alone. They would all cross on the target, so each is drawn back where another element is nearer. */
function fitAll(
  solid: Solid,
  skeleton: MedialMesh,
  { fit, containment = true }: PrimitiveSettings,
  pool: BuildPool,
  checkpoint: Checkpoint,
): Promise<Primitive[]> {
  const simplices = elementsOf(skeleton);
  const elements = simplices.map((s) => new Visibility(solid, elementAt(skeleton, s)));
  const nearest = new NearestElements(elements, solid.size);
  pool.share({ solid, fit });
  const tasks = elements.map(async (own, i) => {
    const { positions, triangles } = await pool.run("fit", own.element);
    for (let v = 0; 3 * v < positions.length; v++) {
      const p = pointAt(positions, v), bearing = bearingOf(own.element, p), { foot, radius } = bearing;
      const excess = (own.gap(p) - nearest.to(p, 1)[0].gap(p)) / radius + capHeight(own.element, bearing) / 2;
      const share = Math.min(excess, RETREAT) * (containment ? 1 : LEAST_RETREAT / RETREAT);
      if (share > 0) positions.set(lerp(p, foot, share), 3 * v);
    }
    return { element: simplices[i], positions, triangles };
  });
  return inProgress(tasks, checkpoint);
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
    const primitives = await stage("fit", (checkpoint) => fitAll(solid, skeleton, settings, pool, checkpoint));
    return { skeleton, primitives, warnings: [] };
  }
  const refinement = await stage("refine", async (checkpoint) => {
    const refinement = new Refinement(solid, settings, pool);
    await refinement.fit(skeleton, checkpoint);
    return refinement;
  });
  // Gaps are what lies between the union and the target, so they need the one inside the other.
  if (settings.closeGaps === false || settings.containment === false) return refinement.result;
  return await stage("reconstruct", (checkpoint) => closeGaps(refinement, room, checkpoint));
}
