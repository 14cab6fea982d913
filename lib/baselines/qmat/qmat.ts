/** Q-MAT (Li et al. 2015): the raw medial axis, simplified by quadric error. */
import type { MedialMesh } from "../../geometry/medial_mesh.ts";
import type { Family } from "../budget.ts";
import { rawMedialAxis } from "../mat/mat.ts";
import { sizedMethod } from "../sized_method.ts";
import { collapseFully } from "./collapse.ts";

export const qmatMethod: ReturnType<typeof sizedMethod> = sizedMethod({
  name: "qmat",
  // The paper's aim for Coverage Axis.
  usual: 400,
  most: Infinity,
  async prepare(solid, stages): Promise<Family<MedialMesh>> {
    const raw = await rawMedialAxis(solid, stages);
    const withVertices = await stages.run("simplify", (checkpoint) => collapseFully(raw, checkpoint));
    return (vertices, stages) => stages.run("simplify", () => withVertices(vertices));
  },
});
