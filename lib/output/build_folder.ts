/** From a mesh file to the folder of files that `msd build` writes. */
import { threadsOf } from "../base/call_options.ts";
import { ShapeError } from "../base/errors.ts";
import { stageRunner } from "../base/progress.ts";
import { undoNormalisation } from "../baselines/envelope/align_medial.ts";
import type { Diagram } from "../diagram/diagram.ts";
import { compare, type Counts, countsOf, type Errors } from "../diagram/metrics.ts";
import { reconstruct } from "../diagram/reconstruct.ts";
import { reconstructionWarnings, topologyOf } from "../diagram/topology.ts";
import { vertexElements } from "../diagram/vertex_elements.ts";
import { elementName } from "../geometry/medial_mesh.ts";
import { solidOf } from "../geometry/solid.ts";
import { labelOf, loadMedialAxis, loadMesh } from "../io/files.ts";
import type { LoadedMesh } from "../io/read_mesh.ts";
import { type BuildReport, runPipeline } from "../pipeline/build.ts";
import { type BuildOptions, settingsOf } from "../pipeline/options.ts";
import { shortfallWarnings } from "../pipeline/shortfall.ts";
import { diagramScene } from "../view/diagram_scene.ts";
import type { Scene } from "../view/scene.ts";
import { diagramFiles } from "./diagram_files.ts";
import { type FileErrors, fileErrors } from "./file_errors.ts";
import { checkResults, writeResults } from "./results_folder.ts";
import { paysAside, SideWork } from "./side_work.ts";

export interface FolderOptions extends Omit<BuildOptions, "medialAxis"> {
  repair?: boolean;
  /** The path of a `.ma` file. */
  medial?: string;
  /** Called with each repair and warning as soon as it is known. */
  onNote?: (kind: "repair" | "warning", line: string) => void;
}

/** The content of `metrics.json`. */
export interface Metrics extends Counts, Errors, FileErrors, Omit<BuildReport, "history"> {
  /** The size of `diagram.msd`. */
  bytes: number;
  /** Shells and genus of the reconstruction, to set beside the input's. */
  resultComponents: number;
  resultGenus: number;
  input: { vertices: number; triangles: number; components: number; genus: number; repairs: string[] };
}

/** A row for each vertex of the file, in its order. A vertex that repair dropped has no element. */
function vertexElementsCsv(mesh: LoadedMesh, diagram: Diagram): string {
  const owners = vertexElements(mesh, diagram), names = diagram.primitives.map(({ element }) => elementName(element));
  return `vertex,element\n${
    Array.from(mesh.sourceVertices, (v, i) => `${i},${v < 0 ? "" : names[owners[v]]}\n`).join("")
  }`;
}

export async function buildFolder(
  path: string,
  folder: string,
  { repair, medial, onNote, ...options }: FolderOptions = {},
): Promise<{ metrics: Metrics; scene: Scene }> {
  settingsOf(options);
  const { signal, onProgress } = options, threads = threadsOf(options), start = performance.now();
  const seconds: Record<string, number> = {}, timed = stageRunner(options, seconds);
  await checkResults(folder, "build");
  const givenAxis = medial === undefined ? undefined : await loadMedialAxis(medial);
  // Loading reports its own two stages, and is timed as one.
  const mesh = await stageRunner({}, seconds)("read", () => loadMesh(path, { repair, signal, onProgress }));
  const alignment = givenAxis && undoNormalisation(solidOf(mesh), givenAxis), medialAxis = alignment?.aligned;
  const inputWarnings = [...mesh.warnings, ...alignment?.warnings ?? []];
  for (const line of mesh.repairs) onNote?.("repair", line);
  for (const line of inputWarnings) onNote?.("warning", line);
  using side = new SideWork(threads, signal);
  const viewer = paysAside(threads, [mesh])
    ? side.start("viewerParts", { positions: mesh.positions, triangles: mesh.triangles })
    : undefined;
  const [diagram, union] = await runPipeline(mesh, { ...options, medialAxis }).catch((error) => {
    throw error instanceof ShapeError ? new ShapeError(`${labelOf(medial ?? path)}: ${error.message}`) : error;
  });
  const { report, skeleton, primitives } = diagram;
  const msd = paysAside(threads, primitives) ? side.start("encode", { skeleton, primitives }) : undefined;
  Object.assign(seconds, report.seconds);
  const reconstruction = union ??
    await timed("reconstruct", () => reconstruct(diagram, { threads, signal, onProgress }));
  const [comparison, toFile] = await timed("measure", async (checkpoint) => {
    const compared = compare(mesh, reconstruction);
    return [compared, await fileErrors(mesh, reconstruction, compared.errors, checkpoint)] as const;
  });

  const input = topologyOf(mesh), result = topologyOf(reconstruction);
  const unchecked = (): string[] => [
    ...reconstructionWarnings(mesh, reconstruction),
    ...shortfallWarnings(comparison.worst, report.coverage, report.options),
  ];
  const warnings = [...report.warnings, ...union ? [] : unchecked()];
  for (const line of warnings) onNote?.("warning", line);
  const scene = diagramScene(diagram, mesh, { reconstruction, ...comparison });
  const files = await timed("encode", async () => ({
    "vertex_elements.csv": vertexElementsCsv(mesh, diagram),
    ...await diagramFiles(diagram, reconstruction, scene, { viewer, msd }),
  }));
  const metrics: Metrics = {
    ...countsOf(diagram),
    ...comparison.errors,
    ...toFile,
    coverage: report.coverage,
    bytes: files["diagram.msd"].length,
    keepsTopology: report.keepsTopology,
    resultComponents: result.components,
    resultGenus: result.genus,
    input: {
      vertices: mesh.positions.length / 3,
      triangles: mesh.triangles.length / 3,
      ...input,
      repairs: mesh.repairs,
    },
    options: report.options,
    seconds: { ...seconds, total: (performance.now() - start) / 1000 },
    warnings: [...inputWarnings, ...warnings],
  };
  await writeResults(folder, "build", { ...files, "metrics.json": JSON.stringify(metrics, null, 2) + "\n" });
  return { metrics, scene };
}
