import { scoreMedialMesh } from "../baselines/medial_method.ts";
import type { Method } from "../baselines/method.ts";
import { loadMedialAxis } from "../io/files.ts";
import { loadPoint2Skeleton } from "../io/read_point2skeleton.ts";
import { measureMethod } from "./measure_method.ts";
import type { Findings } from "./row.ts";
import type { Inputs } from "./task.ts";

/** Scores a `.ma` file, or Point2Skeleton's files. The work was done elsewhere, so the row has no times. */
export async function measureMedial({ kind, path }: { kind: string; path: string }, inputs: Inputs): Promise<Findings> {
  const medial = await (kind === "medial" ? loadMedialAxis : loadPoint2Skeleton)(path);
  const method: Method = { name: "file", run: (mesh, options) => scoreMedialMesh(mesh, medial, options) };
  const findings = await measureMethod(method, inputs);
  return Object.fromEntries(Object.entries(findings).filter(([key]) => !/^(time$|seconds\.)/.test(key)));
}
