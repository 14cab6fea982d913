import { join } from "node:path";
import type { Method, MethodResult } from "../baselines/method.ts";
import { measure } from "../diagram/metrics.ts";
import { skeletonErrors } from "../diagram/skeleton_errors.ts";
import { loadMesh, saveMesh, saveSkeleton } from "../io/files.ts";
import type { Findings } from "./row.ts";
import { type Inputs, prefixed, secondsSince } from "./task.ts";

/** One NaN would spoil a whole column of the table. */
function checkNumbers(numbers: Findings): void {
  for (const [key, value] of Object.entries(numbers)) {
    if (value !== undefined && !(Number.isFinite(value) && Number(value) >= 0)) throw new Error(`${key} is ${value}`);
  }
}

function checkResult(result: MethodResult | undefined): void {
  if (!result?.counts) throw new Error("the method gave no counts");
  if (result.reconstruction?.triangles.length === 0) throw new Error("the reconstruction is empty");
}

/** Times a method from the mesh file to its reconstruction, then scores that as a build is scored. */
export async function measureMethod(method: Method, inputs: Inputs, signal?: AbortSignal): Promise<Findings> {
  const { repair, seed, threads, folder, keep } = inputs, start = performance.now();
  const mesh = await loadMesh(inputs.mesh, { repair, signal }), read = secondsSince(start);
  // A method gets its own copy, so that it cannot change what it is scored against.
  const result = await method.run(structuredClone(mesh), { seed, threads, signal }), time = secondsSince(start);
  checkResult(result);
  const { counts: { v, e, f, d, c }, skeleton, reconstruction, gridError, seconds, warnings = [] } = result;
  const numbers = {
    ...{ v, e, f, d, c, gridError, time },
    ...reconstruction && measure(mesh, reconstruction),
    ...skeleton && skeletonErrors(mesh, skeleton),
    ...prefixed("input", { vertices: mesh.positions.length / 3, triangles: mesh.triangles.length / 3 }),
    ...prefixed("seconds", { read, ...seconds }),
  };
  checkNumbers(numbers);
  if (keep && skeleton) await saveSkeleton(join(folder, "skeleton.ma"), skeleton);
  if (keep && reconstruction) await saveMesh(join(folder, "reconstruction.obj"), reconstruction);
  return { ...numbers, "input.repairs": mesh.repairs.join("; "), warnings: [...mesh.warnings, ...warnings].join("; ") };
}
