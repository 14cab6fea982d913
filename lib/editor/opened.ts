import { ShapeError } from "../base/errors.ts";
import type { Diagram } from "../diagram/diagram.ts";
import { windingNumber } from "../geometry/queries/crossings.ts";
import { clearance, type Solid } from "../geometry/solid.ts";
import { checkDraft } from "./check_draft.ts";
import { draftOf, LEAST_W } from "./draft.ts";
import type { Finished } from "./finish.ts";

/** A radius is its vertex's clearance. One further off than this share of the size was measured in another mesh. */
const RADIUS_TOLERANCE = 1e-4;

/** A file does not record that it was posed. */
const POSED = "a posed diagram opens with the mesh exported in the same pose";

/** Refuses a diagram that is too large to edit or is not in the solid, and warns of one that seems another's. */
export function checkOpened(solid: Solid, diagram: Diagram): Finished {
  const { points } = checkDraft(draftOf(diagram.skeleton, LEAST_W)), { radii } = diagram.skeleton;
  const outside = points.filter((p) => windingNumber(solid.bvh, p) <= 0).length;
  if (outside > 0) {
    throw new ShapeError(
      `the diagram is not of this mesh, or is posed: ${outside} of its ${points.length} vertices lie outside it; ${POSED}`,
    );
  }
  const isStranger = points.some((p, v) => Math.abs(clearance(solid, p) - radii[v]) > RADIUS_TOLERANCE * solid.size);
  const warning = "the diagram's radii do not fit this mesh, so it may be posed or of another; refine to fit it anew";
  return { state: "opened", diagram, warnings: isStranger ? [warning] : [] };
}
