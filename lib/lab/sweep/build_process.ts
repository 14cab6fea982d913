/** A process that makes the builds of a sweep. */
import { cpuUsage } from "node:process";
import { countsOf, measure } from "../../diagram/metrics.ts";
import { encodeDiagram } from "../../diagram/msd_file.ts";
import { reconstruct } from "../../diagram/reconstruct.ts";
import { skeletonErrors } from "../../diagram/skeleton_errors.ts";
import { reconstructionWarnings, topologyOf } from "../../diagram/topology.ts";
import type { Mesh } from "../../geometry/mesh.ts";
import { loadMesh } from "../../io/files.ts";
import type { InputOptions } from "../../io/read_mesh.ts";
import { type BuiltDiagram, runPipeline } from "../../pipeline/build.ts";
import type { BuildOptions } from "../../pipeline/options.ts";
import { peakMemory, serveTasks } from "../running/task_process.ts";

export interface BuildTask {
  /** A path, or the mesh itself. */
  shape: string | Mesh;
  loading: InputOptions;
  options: BuildOptions;
  /** The options that are functions, which stay with the caller. */
  functions: string[];
}

/** What one run made. */
export interface Build {
  mesh: Mesh;
  diagram: BuiltDiagram;
  reconstruction: Mesh;
}

export interface Built {
  figures: Record<string, number | boolean | string>;
  build: Build;
}

await serveTasks(async ({ shape, loading, options, functions }: BuildTask, call): Promise<Built> => {
  const loaded = typeof shape === "string" ? await loadMesh(shape, loading) : { ...shape, warnings: [] };
  const mesh = { positions: loaded.positions, triangles: loaded.triangles };
  const hooks = Object.fromEntries(
    functions.map((name) => [name, (argument: unknown): unknown => call(name, argument)]),
  );
  const start = performance.now(), cpuBefore = cpuUsage();
  const [diagram, union] = await runPipeline(mesh, { ...options, ...hooks });
  const reconstruction = union ?? await reconstruct(diagram, { threads: options.threads });
  const time = (performance.now() - start) / 1000, { user, system } = cpuUsage(cpuBefore);

  const { coverage, keepsTopology, warnings } = diagram.report;
  const errors = measure(mesh, reconstruction), result = topologyOf(reconstruction);
  const figures = {
    ...countsOf(diagram),
    ...errors,
    areaEps: Math.max(errors.areaEps1, errors.areaEps2),
    ...skeletonErrors(mesh, diagram.skeleton),
    coverage,
    bytes: encodeDiagram(diagram).length,
    keepsTopology,
    resultComponents: result.components,
    resultGenus: result.genus,
    time,
    cpuSeconds: (user + system) / 1e6,
    peakMemory: peakMemory(),
    warnings: [...loaded.warnings, ...warnings, ...union ? [] : reconstructionWarnings(mesh, reconstruction)].join(
      "; ",
    ),
  };
  return { figures, build: { mesh, diagram, reconstruction } };
});
