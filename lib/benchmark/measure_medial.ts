import { scoreMedialMesh } from "../baselines/medial_method.ts";
import type { Method } from "../baselines/method.ts";
import { loadMedialAxis } from "../io/files.ts";
import { measureMethod } from "./measure_method.ts";
import type { Findings } from "./row.ts";
import type { Inputs } from "./task.ts";

/** Scores a `.ma` file. The work was done elsewhere, so the row has no times. */
export async function measureMedial(path: string, inputs: Inputs): Promise<Findings> {
  const medial = await loadMedialAxis(path);
  const method: Method = { name: "file", run: (mesh, options) => scoreMedialMesh(mesh, medial, options) };
  const findings = await measureMethod(method, inputs);
  return Object.fromEntries(Object.entries(findings).filter(([key]) => !/^(time$|seconds\.)/.test(key)));
}
