/** Q-MAT (Li et al. 2015): the raw medial axis, simplified by quadric error. */
import { checkNames } from "../../base/call_options.ts";
import { OptionError } from "../../base/errors.ts";
import { rawMedialAxis } from "../mat/mat.ts";
import { medialMethod } from "../medial_method.ts";
import type { Method } from "../method.ts";
import { collapseTo } from "./collapse.ts";

export interface SimplificationOptions {
  /** How many vertices the medial mesh should have. Default 400, the paper's aim for Coverage Axis. */
  vertices?: number;
}

export function verticesOf(options: SimplificationOptions): number {
  checkNames(options, ["vertices"]);
  const { vertices = 400 } = options;
  if (Number.isInteger(vertices) && vertices >= 1) return vertices;
  throw new OptionError(`vertices must be a whole number of at least 1, not ${vertices}`);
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
