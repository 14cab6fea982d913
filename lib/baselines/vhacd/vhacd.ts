/** Approximate convex decomposition by V-HACD. */
import { runAside } from "../../base/pool.ts";
import type { Mesh } from "../../geometry/mesh.ts";
import { convexMethod } from "../convex_method.ts";
import type { Method } from "../method.ts";

/** V-HACD's own cap. Its default 400,000 voxels and depth of 10 take over twice as long to reach the same count. */
const OPTIONS = { maxHulls: 64, voxelResolution: 100_000, maxRecursionDepth: 8 };

export const vhacd: Method = convexMethod("vhacd", async ({ mesh }, stages, parts) => {
  const worker = new URL("./vhacd_worker.ts", import.meta.url);
  const job = { mesh, options: { ...OPTIONS, maxHulls: parts ?? OPTIONS.maxHulls } };
  const hulls = await stages.run("decompose", () => runAside<Mesh[]>(worker, job, stages.options.signal));
  if (parts === undefined && hulls.length === OPTIONS.maxHulls) {
    stages.warnings.push(
      `V-HACD reached its cap of ${OPTIONS.maxHulls} parts, so the cap sets the count and not the shape`,
    );
  }
  return hulls;
});
