import { scoreMedialMesh } from "../../baselines/medial_method.ts";
import type { Method } from "../../baselines/method.ts";
import { loadMedialAxis } from "../../io/files.ts";
import { loadPoint2Skeleton } from "../../io/read_point2skeleton.ts";

/** The method whose skeleton is a `.ma` file, or else Point2Skeleton's files, of which this is the first. */
export async function methodOfFile(path: string): Promise<Pick<Method, "run">> {
  const stem = path.replace(/_skel_face\.obj$/, "");
  const medial = await (stem === path ? loadMedialAxis(path) : loadPoint2Skeleton(stem));
  return { run: (mesh, options) => scoreMedialMesh(mesh, medial, options) };
}
