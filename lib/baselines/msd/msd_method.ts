/** The medial skeletal diagram as a method beside the others: ours, and the paper's. */
import { stageRunner } from "../../base/progress.ts";
import { countsOf, elementCounts } from "../../diagram/metrics.ts";
import { reconstruct } from "../../diagram/reconstruct.ts";
import { reconstructionWarnings } from "../../diagram/topology.ts";
import { elementsOf } from "../../geometry/medial_mesh.ts";
import type { Mesh } from "../../geometry/mesh.ts";
import { runPipeline } from "../../pipeline/build.ts";
import type { BuildOptions } from "../../pipeline/options.ts";
import { findSkeleton } from "../../pipeline/stages.ts";
import type { MedialMethod, MethodResult, SkeletonResult } from "../method.ts";
import { isPaperAtBudget, paperDiagram, paperSkeleton } from "./paper_budget.ts";

/** The options that each name stands for. Only `msd-paper` is the method as published. */
export const MSD_OPTIONS: Record<string, BuildOptions> = {
  "msd-paper": { paper: true },
  "msd-unrefined": { refine: false },
  "msd": {},
};

export async function runMsd(mesh: Mesh, options: BuildOptions = {}): Promise<MethodResult> {
  const { signal, onProgress } = options;
  const [diagram, union] = isPaperAtBudget(options)
    ? [await paperDiagram(mesh, options)]
    : await runPipeline(mesh, options);
  const seconds = { ...diagram.report.seconds };
  const unite = (): Promise<Mesh> => reconstruct(diagram, { signal, onProgress });
  const reconstruction = union ?? await stageRunner(options, seconds)("reconstruct", unite);
  const warnings = [...diagram.report.warnings, ...union ? [] : reconstructionWarnings(mesh, reconstruction)];
  return { counts: countsOf(diagram), skeleton: diagram.skeleton, diagram, reconstruction, seconds, warnings };
}

export async function findMsdSkeleton(mesh: Mesh, options: BuildOptions = {}): Promise<SkeletonResult> {
  const { warnings, ...skeleton } = isPaperAtBudget(options)
    ? { ...(await paperSkeleton(mesh, options)).skeleton, warnings: [] }
    : await findSkeleton(mesh, options);
  const counts = { ...elementCounts(elementsOf(skeleton)), c: 4 * skeleton.radii.length };
  return { counts, skeleton, warnings };
}

export const MSD_METHODS: MedialMethod[] = Object.entries(MSD_OPTIONS).map(([name, own]) => ({
  name,
  run: (mesh, options) => runMsd(mesh, { ...options, ...own }),
  findSkeleton: (mesh, options) => findMsdSkeleton(mesh, { ...options, ...own }),
}));
