/** From a `.msd` file to the folder of files that `msd compress` writes. */
import type { Control } from "../base/progress.ts";
import { compressKeepingTopology, type CompressOptions, compressSettings } from "../diagram/compress.ts";
import { compare, type Counts, countsOf, type Errors } from "../diagram/metrics.ts";
import { decodeDiagram } from "../diagram/msd_file.ts";
import { reconstruct } from "../diagram/reconstruct.ts";
import { reconstructionWarnings } from "../diagram/topology.ts";
import { labelOf, readBytes } from "../io/files.ts";
import { diagramScene } from "../view/diagram_scene.ts";
import { diagramFiles } from "./diagram_files.ts";
import { checkResults, writeResults } from "./results_folder.ts";

/** What to compress to: a number of bytes, or a resolution. */
export type Request = CompressOptions & { bytes?: number };

/** The content of its `metrics.json`. */
interface CompressionMetrics extends Counts {
  bytes: number;
  /** The diagram that was read, and the distances from its reconstruction to the new one. */
  original: Errors & { c: number; bytes: number };
  options: Request;
  warnings: string[];
}

export async function compressFolder(
  path: string,
  folder: string,
  options: Request,
  control: Control,
): Promise<CompressionMetrics> {
  const settings = compressSettings(options);
  await checkResults(folder, "compress");
  const bytes = await readBytes(path), original = await decodeDiagram(bytes, labelOf(path));
  const { signal, onProgress } = control, before = await reconstruct(original, { signal, onProgress });
  const diagram = await compressKeepingTopology(original, before, options, control);
  const reconstruction = await reconstruct(diagram, { signal, onProgress });
  const comparison = compare(before, reconstruction);
  const scene = diagramScene(diagram, { ...before, name: path }, { reconstruction, ...comparison });
  const files = await diagramFiles(diagram, reconstruction, scene);
  const metrics = {
    ...countsOf(diagram),
    bytes: files["diagram.msd"].length,
    original: { c: countsOf(original).c, bytes: bytes.length, ...comparison.errors },
    options: settings,
    warnings: diagram.warnings ?? reconstructionWarnings(before, reconstruction),
  };
  await writeResults(folder, "compress", { ...files, "metrics.json": JSON.stringify(metrics, null, 2) + "\n" });
  return metrics;
}
