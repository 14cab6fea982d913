/** What `msd build` reads, and says of it, whether or not it fits primitives. */
import { threadsOf } from "../base/call_options.ts";
import { runAside } from "../base/pool.ts";
import { stageRunner } from "../base/progress.ts";
import { undoNormalisation } from "../baselines/envelope/align_medial.ts";
import { topologyOf } from "../diagram/topology.ts";
import { solidOf } from "../geometry/solid.ts";
import { loadMedialAxis, loadMesh, rethrowAbout } from "../io/files.ts";
import type { InputOptions, LoadedMesh } from "../io/read_mesh.ts";
import { type BuildOptions, settingsOf } from "../pipeline/options.ts";
import { checkResults, type Writer } from "./results_folder.ts";

export interface FolderOptions extends Omit<BuildOptions, "medialAxis">, InputOptions {
  /** The path of a `.ma` file. */
  medial?: string;
  /** For one input of a batch, whose folder has `skeleton.npz` in the place of the viewer. */
  inBatch?: boolean;
  /** Called with each repair and warning as soon as it is known. */
  onNote?: (kind: "repair" | "warning", line: string) => void;
}

export interface InputFacts {
  vertices: number;
  triangles: number;
  components: number;
  genus: number;
  repairs: string[];
}

interface BuildInput extends Disposable {
  mesh: LoadedMesh;
  facts: InputFacts;
  options: BuildOptions;
  writer: Writer;
  /** Those of the input, and all that `warn` has been given. */
  warnings: string[];
  warn(lines: readonly string[]): void;
  /** Throws an error again, with the file's name if it is about the shape. */
  rethrow(error: unknown): never;
  /** Starts a part of the files on another thread, if there is one. A batch's warm process is quicker than a new thread. */
  aside<Output>(worker: URL, input: unknown): Promise<Output> | undefined;
}

/** Checks the options and the folder, and only then reads. The time goes into `seconds`. */
export async function readInput(
  path: string,
  folder: string,
  { repair, label, above, below, spacing, medial, inBatch, onNote, ...options }: FolderOptions,
  seconds: Record<string, number>,
): Promise<BuildInput> {
  settingsOf(options);
  const writer = inBatch ? "batch" : "build";
  await checkResults(folder, writer, inBatch ? ["skeleton.npz"] : undefined);
  const givenAxis = medial === undefined ? undefined : await loadMedialAxis(medial);
  const loading = { repair, label, above, below, spacing, signal: options.signal, onProgress: options.onProgress };
  // Loading reports its own two stages, and is timed as one.
  const mesh = await stageRunner({}, seconds)("read", () => loadMesh(path, loading));
  const alignment = givenAxis && undoNormalisation(solidOf(mesh), givenAxis);
  const warnings: string[] = [];
  const warn = (lines: readonly string[]): void => {
    warnings.push(...lines);
    for (const line of lines) onNote?.("warning", line);
  };
  for (const line of mesh.repairs) onNote?.("repair", line);
  warn([...mesh.warnings, ...alignment?.warnings ?? []]);
  const counts = { vertices: mesh.positions.length / 3, triangles: mesh.triangles.length / 3 };
  const ended = new AbortController();
  return {
    mesh,
    facts: { ...counts, ...topologyOf(mesh), repairs: mesh.repairs },
    options: { ...options, medialAxis: alignment?.aligned },
    writer,
    warnings,
    warn,
    rethrow: rethrowAbout(medial ?? path),
    aside<Output>(worker: URL, input: unknown): Promise<Output> | undefined {
      if (threadsOf(options) === 1 || inBatch) return undefined;
      const output = runAside<Output>(worker, input, AbortSignal.any([ended.signal, options.signal ?? ended.signal]));
      // It is awaited later, or never if the build fails first.
      output.catch(() => {});
      return output;
    },
    [Symbol.dispose]: () => ended.abort(),
  };
}
