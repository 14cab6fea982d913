import { join } from "node:path";
import { FileError } from "../base/errors.ts";
import { textOf } from "../io/encoding.ts";
import { exampleMesh } from "../io/example.ts";
import { labelOf, readIfPresent, writeFiles } from "../io/files.ts";
import { encodeMesh } from "../io/write_mesh.ts";
import { merged, optionAt } from "../lab/sweep/factors.ts";
import { buildFolder } from "../output/build_folder.ts";
import type { FolderOptions } from "../output/build_input.ts";
import { checkResults } from "../output/results_folder.ts";
import { skeletonFolder, type SkeletonMetrics } from "../output/skeleton_folder.ts";
import type { BuildOptions } from "../pipeline/options.ts";
import { announceViewer, type Command, type Flag, type Invocation, type Session } from "./command.ts";
import { INPUT_FLAGS, inputOptions } from "./input.ts";

export const THREADS_FLAG: Flag = { value: "N", help: "Threads to use (default: every core); the result is the same" };

/** The flags that decide a diagram, each with the option that it sets. */
export const DIAGRAM_FLAGS: Record<string, Flag & { option: string }> = {
  "paper": { option: "paper", help: "The method as published: its search, resolution and refinement" },
  "budget": { option: "budget", value: "N", help: "At most N elements" },
  "tolerance": {
    option: "tolerance",
    value: "PERCENT",
    help: "As few elements as keep the mean error below this percent of the size",
  },
  "search": {
    option: "search",
    value: "NAME",
    help: "structure (default), greedy (default with a budget or tolerance), or the paper's nelder-mead",
  },
  "curves": { option: "curves", help: "A skeleton of curves only, with no faces" },
  "no-refine": { option: "refine", help: "Keep the fitted primitives, without the target's triangles" },
  "no-close-gaps": { option: "closeGaps", help: "Leave what refinement does not reach uncovered, as the paper does" },
  "seed": { option: "seed", value: "N", help: "Seed of all sampling (default 1)" },
  "w": { option: "fit.w", value: "W", help: "Weight of expansion against smoothness in the fit (default 10)" },
  "growth-steps": {
    option: "fit.growthSteps",
    value: "N",
    help: "Steps of 10% by which a radius may grow (default 25)",
  },
  "directions": {
    option: "fit.directions",
    value: "N",
    help: "Directions of a fitted sphere (default 50; 200 with --no-close-gaps, 400 with --no-refine)",
  },
  "coverage-weight": {
    option: "weights.coverage",
    value: "X",
    help: "Weight of the energy's coverage term (default 1)",
  },
  "centrality-weight": {
    option: "weights.centrality",
    value: "X",
    help: "Weight of its centrality term (default 0.04; greedy 0; nelder-mead 1)",
  },
  "count-weight": {
    option: "weights.count",
    value: "X",
    help: "Weight of its count term (default 0.00015; nelder-mead 0.001)",
  },
};

export function diagramOptions({ has, text, number }: Invocation): BuildOptions {
  const given = Object.entries(DIAGRAM_FLAGS).filter(([flag]) => has(flag)).map(([flag, { option, value }]) => {
    if (!value) return optionAt(option, !flag.startsWith("no-"));
    return optionAt(option, value === "NAME" ? text(flag) : number(flag));
  });
  return given.reduce(merged, {});
}

function reportSkeleton(m: SkeletonMetrics): void {
  console.log(`${m.d} elements (${m.v} vertices, ${m.e} edges, ${m.f} faces) in ${m.seconds.total.toFixed(1)} s`);
  const volume = `${(100 * m.skeletonVolume).toFixed(0)}% of the volume`;
  console.log(`skeleton error ${m.skeletonError.toFixed(2)}%, worst ${m.skeletonWorst.toFixed(1)}%, ${volume}`);
}

async function buildAndReport(path: string, out: string, options: FolderOptions): Promise<void> {
  const { metrics: m } = await buildFolder(path, out, options);
  reportSkeleton(m);
  if (m.addedVertices > 0) {
    console.log(`added ${m.addedVertices} of the vertices after the search, to cover the surface`);
  }
  console.log(
    `mean error ${m.eps.toFixed(4)}%, Hausdorff ${m.hausdorff.toFixed(2)}%, coverage ${(100 * m.coverage).toFixed(2)}%`,
  );
}

const controlOf = ({ signal, onProgress, note }: Session): FolderOptions => ({ signal, onProgress, onNote: note });

export const build: Command = {
  summary: "Build the diagram of a mesh, a point cloud or a volume, with its reconstruction, metrics and viewer.",
  operands: ["MESH"],
  flags: {
    out: { value: "DIR", help: "Folder for the results", required: true },
    "skeleton-only": { help: "Find the skeleton, and fit no primitives" },
    ...INPUT_FLAGS,
    medial: {
      value: "FILE.ma",
      help: "Use this medial axis, in the mesh's coordinates or a usual normalisation of them",
    },
    threads: THREADS_FLAG,
    ...DIAGRAM_FLAGS,
  },
  async run(invocation, session): Promise<void> {
    const { operands, has, text, number } = invocation;
    const options = {
      ...diagramOptions(invocation),
      ...inputOptions(invocation),
      ...controlOf(session),
      medial: text("medial"),
      threads: number("threads"),
    };
    const out = text("out")!;
    if (has("skeleton-only")) reportSkeleton(await skeletonFolder(operands[0], out, options));
    else await buildAndReport(operands[0], out, options);
    announceViewer(out);
  },
};

export const demo: Command = {
  summary: "Build the Stanford bunny.",
  operands: [],
  flags: { out: { value: "DIR", help: "Folder for the results (default out/demo)" } },
  async run({ text }, session): Promise<void> {
    const out = text("out") ?? join("out", "demo"), path = join(out, "bunny.obj");
    await checkResults(out, "build");
    const bunny = await encodeMesh(await exampleMesh(), "obj"), present = await readIfPresent(path);
    if (!present) await writeFiles(new Map([[path, bunny]]));
    else if (textOf(present) !== await new Blob([bunny as BlobPart]).text()) {
      throw new FileError(`${labelOf(path)}: cannot write: another mesh is there; move it, or choose another folder`);
    }
    await buildAndReport(path, out, controlOf(session));
    announceViewer(out);
  },
};
