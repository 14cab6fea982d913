/** The layer that colours a surface by its local thickness. */
import type { Control } from "../base/progress.ts";
import { type ThicknessMap, thicknessMap } from "../diagram/queries/thickness_map.ts";
import { triangleAreas, twinHalfedges, volumeOf } from "../geometry/mesh.ts";
import { pickEvenly } from "../geometry/sampling.ts";
import type { ColourBar } from "./drawing.ts";
import type { Rgb } from "./palette.ts";
import type { Scene } from "./scene.ts";

/** From thin to thick. It lightens steadily, and differs from the colours of errors and of what is picked. */
const RAMP: readonly Rgb[] = [[64, 28, 112], [70, 84, 184], [92, 154, 218], [176, 212, 226], [255, 238, 176]];
/** This share of the area at either end may be off the scale, so that one sharp tip does not take it all. */
const OUTLIERS = 0.01, SAMPLES = 2000;
/** The scale spans at least this factor, so that an even wall does not show its rounding. */
const LEAST_SPAN = 2;

/** The scene with the thickness of its input, or else of its reconstruction. A surface that is no solid has none. */
export async function withThickness(scene: Scene, { onProgress, signal }: Control = {}): Promise<Scene> {
  const mesh = scene.input ?? scene.reconstruction;
  if (!mesh || twinHalfedges(mesh.triangles, mesh.positions.length / 3).includes(-1) || volumeOf(mesh) <= 0) {
    return scene;
  }
  return { ...scene, thickness: await thicknessMap(mesh, { onProgress, signal }) };
}

/** On a logarithmic scale that fits the shape. */
export function thicknessShades(map: ThicknessMap): { shades: Float32Array; colourBar: ColourBar } {
  const { triangles, thickness } = map, picks = pickEvenly(triangleAreas(map), SAMPLES, () => 0.5);
  const logs = Float64Array.from(picks, (t) => thickness[triangles[3 * t]]).filter((x) => x > 0).map(Math.log)
    .sort();
  const [least, most] = [OUTLIERS, 1 - OUTLIERS].map((share) => logs[Math.round(share * (logs.length - 1))] ?? 0);
  const span = Math.max(most - least, Math.log(LEAST_SPAN)), start = (least + most - span) / 2;
  const ticks = ["≤ ", "", "≥ "].map((sign, k) => sign + Number(Math.exp(start + span * k / 2).toPrecision(2)));
  const thinnest = Number(thickness.reduce((a, b) => Math.min(a, b)).toPrecision(2));
  return {
    shades: Float32Array.from(thickness, (x) => Math.min(Math.max((Math.log(x) - start) / span, 0), 1)),
    colourBar: { caption: `thickness, in the mesh's units; least ${thinnest}`, ramp: RAMP, ticks },
  };
}
