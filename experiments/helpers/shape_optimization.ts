/** One optimisation of the shape-optimization experiment, measured. */
import { trial } from "msd/lab";
import { meshCompliance } from "../../lib/applications/optimization/mesh_check.ts";
import {
  Optimization,
  type OptimizedShape,
  type OptimizeOptions,
} from "../../lib/applications/optimization/optimize.ts";
import type { ShapeProblem } from "../../lib/applications/optimization/problem.ts";
import { checkpointFor } from "../../lib/base/progress.ts";
import type { Mesh } from "../../lib/geometry/mesh.ts";
import { cpuClock } from "../../lib/lab/running/cpu_clock.ts";

export interface Measured extends Omit<OptimizedShape, "diagram"> {
  /** As `meshCompliance`, after all radii have changed by one length to give the mesh the allowed volume. */
  solidCompliance: number;
  solidVolume: number;
  /** Of `optimizeShape`, without the two above. */
  cpuSeconds: number;
}

/** By the secant method. A mesh's volume falls short of the voxels' by a share that depends on the primitives. */
async function meshOfVolume(
  optimization: Optimization,
  design: Float64Array,
  volume: number,
): Promise<{ mesh: Mesh; meshVolume: number }> {
  const grown = async (growth: number): Promise<{ growth: number; mesh: Mesh; meshVolume: number }> => ({
    growth,
    ...await optimization.geometryOf(optimization.objective.space.grown(design, growth)),
  });
  let a = await grown(0), b = await grown(0.1);
  for (let step = 0; step < 10 && Math.abs(b.meshVolume / volume - 1) > 1e-4; step++) {
    [a, b] = [
      b,
      await grown(b.growth + (volume - b.meshVolume) * (b.growth - a.growth) / (b.meshVolume - a.meshVolume)),
    ];
  }
  return b;
}

export const measureOptimization: (problem: ShapeProblem, options: OptimizeOptions) => Promise<Measured> = trial(
  import.meta.url,
  "optimizeShape",
  async (problem: ShapeProblem, options: OptimizeOptions): Promise<Measured> => {
    const clock = cpuClock(), optimization = new Optimization(problem, options);
    const run = await optimization.run(checkpointFor("optimize"));
    const { diagram: _, ...shape } = await optimization.shapeOf(run), cpuSeconds = clock();
    const { mesh, meshVolume } = await meshOfVolume(optimization, run.path.at(-1)!.design, problem.volume);
    return {
      ...shape,
      solidCompliance: meshCompliance(mesh, problem),
      solidVolume: meshVolume,
      cpuSeconds,
    };
  },
);
