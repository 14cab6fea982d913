/** From a mesh file to the folder of files that `msd build` writes. */
import { nextTurn, stageRunner } from "../base/progress.ts";
import type { Diagram } from "../diagram/diagram.ts";
import { compare, type Counts, countsOf, type Errors } from "../diagram/metrics.ts";
import { reconstruct } from "../diagram/reconstruct.ts";
import { type SkeletonErrors, skeletonErrors } from "../diagram/skeleton_errors.ts";
import { reconstructionWarnings, topologyOf } from "../diagram/topology.ts";
import { vertexElements } from "../diagram/vertex_elements.ts";
import { elementName } from "../geometry/medial_mesh.ts";
import { solidOf } from "../geometry/solid.ts";
import type { LoadedMesh } from "../io/read_mesh.ts";
import { surfaceFile } from "../io/write_mesh.ts";
import { type BuildReport, runPipeline } from "../pipeline/build.ts";
import { shortfallWarnings } from "../pipeline/shortfall.ts";
import { diagramScene } from "../view/diagram_scene.ts";
import type { Scene } from "../view/scene.ts";
import { arraysFile } from "./arrays_file.ts";
import { type FolderOptions, type InputFacts, readInput } from "./build_input.ts";
import { diagramFiles, geometryFiles } from "./diagram_files.ts";
import { type FileErrors, fileErrors } from "./file_errors.ts";
import { writeResults } from "./results_folder.ts";
import { VIEWER_WORKER, type ViewerParts } from "./viewer_parts.ts";

const ENCODE_WORKER = new URL("./encode_worker.ts", import.meta.url);

/** The content of `metrics.json`. */
interface Metrics extends Counts, Errors, SkeletonErrors, FileErrors, Omit<BuildReport, "history"> {
  /** The size of `diagram.msd`. */
  bytes: number;
  /** Shells and genus of the reconstruction, to set beside the input's. */
  resultComponents: number;
  resultGenus: number;
  input: InputFacts;
}

/** A row for each vertex of the file, in its order. A vertex that repair dropped has no element. */
function vertexElementsCsv(mesh: LoadedMesh, diagram: Diagram, owners: Uint32Array): string {
  const names = diagram.primitives.map(({ element }) => elementName(element));
  const rows = Array.from(mesh.sourceVertices, (v, i) => `${i},${v < 0 ? "" : names[owners[v]]}\n`);
  return `vertex,element\n${rows.join("")}`;
}

export async function buildFolder(
  path: string,
  folder: string,
  given: FolderOptions = {},
): Promise<{ metrics: Metrics; scene: Scene }> {
  const start = performance.now(), seconds: Record<string, number> = {}, timed = stageRunner(given, seconds);
  using input = await readInput(path, folder, given, seconds);
  const { mesh, facts, options, writer, warnings, warn, rethrow, aside } = input;
  const { signal, onProgress } = options;
  const viewer = aside<ViewerParts>(VIEWER_WORKER, { positions: mesh.positions, triangles: mesh.triangles });
  const saved = Promise.withResolvers<Diagram>(), msd = aside<Uint8Array>(ENCODE_WORKER, saved.promise);
  const [diagram, union] = await runPipeline(mesh, options).catch(rethrow);
  const { report, skeleton, primitives } = diagram;
  saved.resolve({ skeleton, primitives });
  // The other thread must have the diagram before this one is busy again.
  await nextTurn();
  Object.assign(seconds, report.seconds);
  const reconstruction = union ??
    await timed("reconstruct", () => reconstruct(diagram, { signal, onProgress }));
  const [comparison, toFile, ofSkeleton] = await timed("measure", async (checkpoint) => {
    const { bvh } = solidOf(mesh);
    const compared = compare(mesh, reconstruction, bvh);
    return [
      compared,
      await fileErrors(mesh, reconstruction, compared.errors, checkpoint),
      skeletonErrors(mesh, skeleton, bvh),
    ] as const;
  });

  const result = topologyOf(reconstruction);
  const unchecked = (): string[] => [
    ...reconstructionWarnings(mesh, reconstruction),
    ...shortfallWarnings(comparison.worst, report.coverage, report.options),
  ];
  warn([...report.warnings, ...union ? [] : unchecked()]);
  const scene = diagramScene(diagram, mesh, { reconstruction, ...comparison });
  const files = await timed("encode", async () => {
    const owners = vertexElements(mesh, diagram), placed = { ...diagram, space: mesh.space };
    return {
      "vertex_elements.csv": vertexElementsCsv(mesh, diagram, owners),
      ...await surfaceFile(mesh),
      ...given.inBatch
        ? { ...await arraysFile(mesh, skeleton, owners), ...await geometryFiles(placed, reconstruction, { msd }) }
        : await diagramFiles(placed, reconstruction, scene, { viewer, msd }),
    };
  });
  const metrics: Metrics = {
    ...countsOf(diagram),
    ...comparison.errors,
    ...ofSkeleton,
    ...toFile,
    coverage: report.coverage,
    bytes: files["diagram.msd"].length,
    keepsTopology: report.keepsTopology,
    addedVertices: report.addedVertices,
    resultComponents: result.components,
    resultGenus: result.genus,
    input: facts,
    options: report.options,
    seconds: { ...seconds, total: (performance.now() - start) / 1000 },
    warnings,
  };
  await writeResults(folder, writer, { ...files, "metrics.json": JSON.stringify(metrics, null, 2) + "\n" });
  return { metrics, scene };
}
