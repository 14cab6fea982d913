/** The skeletons of msd and of the methods that it is compared with, kept on disk. */
import { coverageAxisMethod } from "../baselines/coverage_axis.ts";
import { lsMethod } from "../baselines/ls.ts";
import { buildDiagram } from "../diagram/build.ts";
import type { MedialMesh } from "../geometry/medial_mesh.ts";
import type { Mesh } from "../geometry/mesh.ts";
import { trial } from "./trial.ts";

export const SKELETON_METHODS = ["msd", "ls", "Coverage Axis"] as const;
export type SkeletonMethod = typeof SKELETON_METHODS[number];

/** A quick run leaves out refinement, and asks Coverage Axis for so few vertices. */
const QUICK_VERTICES = 12;

export const skeletonBy: (method: SkeletonMethod, mesh: Mesh, seed: number, quick: boolean) => Promise<MedialMesh> =
  trial(import.meta.url, "skeleton", async (method, mesh, seed, quick) => {
    if (method === "msd") {
      return (await buildDiagram(mesh, { seed, ...quick && { refine: false, threads: 1 } })).skeleton;
    }
    const rival = method === "ls" ? lsMethod() : coverageAxisMethod(quick ? { vertices: QUICK_VERTICES } : {});
    return (await rival.run(mesh, { seed })).skeleton!;
  });
