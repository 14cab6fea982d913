/** A diagram made smaller: to a number of bytes, or to one of the paper's resolutions (6.2). */
import { OptionError, ShapeError } from "../base/errors.ts";
import { checkpointFor, type Control } from "../base/progress.ts";
import { checked, CONTROL, number, oneOf, optionsOf, whole } from "../base/schema.ts";
import { elementName } from "../geometry/medial_mesh.ts";
import type { Mesh } from "../geometry/mesh.ts";
import { aspect } from "../geometry/solid.ts";
import { distance } from "../geometry/vector.ts";
import { cornersOf, elementAt } from "../primitives/element.ts";
import { resampler } from "./compression/resolution.ts";
import { type Remake, restoreTopology } from "./compression/restore_topology.ts";
import { type Compressed, compressToBytes, fitsIn } from "./compression/to_bytes.ts";
import type { Diagram } from "./diagram.ts";
import { countsOf } from "./metrics.ts";
import { encodeDiagram } from "./msd_file.ts";
import { checkDiagram, checkEnclosed } from "./msd_checks.ts";

export interface CompressOptions {
  /** One of the paper's three resolutions. Default `medium`. */
  level?: "high" | "medium" | "low";
  /** Instead of a level: the most continuous parameters, `c`, that the diagram may have. */
  budget?: number;
  /** Radii are rounded to steps of at most this, in percent of the shape's longest side. Default 0.05. */
  precision?: number;
}

/** The options of compression to a size, which is a long call. */
export interface BytesOptions extends Control {
  /** The most bytes that `saveDiagram` may write. */
  bytes: number;
}

const RESOLUTION = { level: oneOf(["high", "medium", "low"]), budget: whole(1, 1e7), precision: number(1e-9, 10) };
const OPTIONS = optionsOf({ bytes: whole(1, 1e12), ...RESOLUTION });
const BYTES_OPTIONS = optionsOf({ bytes: whole(1, 1e12), ...RESOLUTION, ...CONTROL });

/** Throws for bad options, and fills in the defaults. */
export function compressSettings(
  options: CompressOptions & Partial<BytesOptions>,
): CompressOptions & { bytes?: number } {
  checked(options?.bytes === undefined ? OPTIONS : BYTES_OPTIONS, options);
  const { level = "medium", precision = 0.05, budget, bytes } = options;
  if (bytes !== undefined) {
    const other = Object.keys(RESOLUTION).find((name) => options[name as keyof CompressOptions] !== undefined);
    if (other) throw new OptionError(`give bytes or a ${other}, not both`);
    return { bytes };
  }
  if (budget === undefined) return { level, precision };
  if (options.level !== undefined) throw new OptionError("give a level or a budget, not both");
  return { budget, precision };
}

function asCompressible(given: Diagram): Diagram {
  const diagram = checkDiagram(given);
  for (const { element } of diagram.primitives) {
    const [a, b, c] = cornersOf(elementAt(diagram.skeleton, element));
    if (b && !(c ? aspect(a, b, c) : distance(a, b))) {
      throw new ShapeError(`${elementName(element)} is degenerate, so it has no canonical mesh`);
    }
  }
  checkEnclosed(diagram);
  return diagram;
}

async function toBytes(diagram: Diagram, options: BytesOptions): Promise<Compressed> {
  compressSettings(options);
  return await compressToBytes(asCompressible(diagram), options.bytes, options);
}

/** The diagram on canonical meshes, unless that would make it larger in parameters or in bytes. */
function resampled(given: Diagram, options: CompressOptions): [Diagram, Remake] {
  const { level, budget, precision } = compressSettings(options), diagram = asCompressible(given);
  const { skeleton, primitives } = diagram, remake = resampler(diagram, level ?? budget!, precision!);
  const coarse = { skeleton, primitives: primitives.map((_, i) => remake(i, 0)) }, { c } = countsOf(diagram);
  const isLarger = countsOf(coarse).c > c || fitsIn(diagram, encodeDiagram(coarse).length);
  return [isLarger && c <= (budget ?? c) ? { skeleton, primitives } : coarse, remake];
}

/** The diagram whose file has at most `bytes`, with its primitives fitted anew to the same surface. */
export function compressDiagram(diagram: Diagram, options: BytesOptions): Promise<Compressed>;
/** The same skeleton with primitives on canonical meshes, which `saveDiagram` stores as radii alone. */
export function compressDiagram(diagram: Diagram, options?: CompressOptions): Diagram;
export function compressDiagram(
  diagram: Diagram,
  options: CompressOptions & Partial<BytesOptions> = {},
): Diagram | Promise<Compressed> {
  if (options?.bytes !== undefined) return toBytes(diagram, { ...options, bytes: options.bytes });
  return resampled(diagram, options)[0];
}

/** As `compressDiagram`, but a level or budget too keeps the topology of `surface`, the diagram's reconstruction. */
export async function compressKeepingTopology(
  diagram: Diagram,
  surface: Mesh,
  options: CompressOptions & { bytes?: number },
  control: Control,
): Promise<Diagram & { warnings?: string[] }> {
  if (options.bytes !== undefined) return await toBytes(diagram, { ...control, bytes: options.bytes });
  const [{ skeleton, primitives: first }, remake] = resampled(diagram, options);
  const { primitives } = await restoreTopology(surface, first, remake, () => true, checkpointFor("compress", control));
  return { skeleton, primitives };
}
