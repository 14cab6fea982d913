/** Q-MAT (Li et al. 2015): the raw medial axis, simplified by quadric error. */
import { checked, optionsOf, whole } from "../../base/schema.ts";
import { rawMedialAxis } from "../mat/mat.ts";
import { medialMethod } from "../medial_method.ts";
import type { Method } from "../method.ts";
import { collapseTo } from "./collapse.ts";

export interface SimplificationOptions {
  /** How many vertices the medial mesh should have. Default 400, the paper's aim for Coverage Axis. */
  vertices?: number;
}

export function verticesOf(options: SimplificationOptions): number {
  return checked(optionsOf({ vertices: whole(1, Infinity) }), options).vertices ?? 400;
}

export function qmatMethod(options: SimplificationOptions = {}): Method {
  const vertices = verticesOf(options);
  return medialMethod("qmat", async (solid, stages) => {
    const raw = await rawMedialAxis(solid, stages);
    const medial = await stages.run("simplify", (checkpoint) => collapseTo(raw, vertices, checkpoint));
    if (medial.radii.length > vertices) {
      stages.warnings.push(`the axis's pieces and holes need ${medial.radii.length} vertices, more than ${vertices}`);
    }
    return medial;
  });
}
