import { join } from "node:path";
import { FileError } from "../base/errors.ts";
import { textOf } from "../io/encoding.ts";
import { exampleMesh } from "../io/example.ts";
import { labelOf, readIfPresent, writeFiles } from "../io/files.ts";
import { encodeMesh } from "../io/write_mesh.ts";
import type { FolderOptions } from "../output/build_input.ts";
import { checkResults } from "../output/results_folder.ts";
import { skeletonFolder, type SkeletonMetrics } from "../output/skeleton_folder.ts";
import type { BuildOptions } from "../pipeline/options.ts";
import { DIAGRAM_FLAGS, THREADS_FLAG } from "./build_flags.ts";
import { announceViewer, type Command, type Session } from "./command.ts";
import { INPUT_FLAGS, inputOptions } from "./input.ts";

function reportSkeleton(m: SkeletonMetrics): void {
  console.log(`${m.d} elements (${m.v} vertices, ${m.e} edges, ${m.f} faces) in ${m.seconds.total.toFixed(1)} s`);
  const volume = `${(100 * m.skeletonVolume).toFixed(0)}% of the volume`;
  console.log(`skeleton error ${m.skeletonError.toFixed(2)}%, worst ${m.skeletonWorst.toFixed(1)}%, ${volume}`);
}

async function buildAndReport(path: string, out: string, options: FolderOptions): Promise<void> {
  // A skeleton alone needs none of these modules.
  const { buildFolder } = await import("../output/build_folder.ts");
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
      ...invocation.options<BuildOptions>(DIAGRAM_FLAGS),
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
