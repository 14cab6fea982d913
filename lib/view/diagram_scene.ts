import { grouped } from "../base/words.ts";
import type { Diagram } from "../diagram/diagram.ts";
import { countsOf, type Errors } from "../diagram/metrics.ts";
import type { MedialMesh } from "../geometry/medial_mesh.ts";
import type { Mesh } from "../geometry/mesh.ts";
import type { Scene } from "./scene.ts";

/** The file's name without its folders, which a shared page should not reveal. */
export const titleOf = ({ name }: { name?: string }, otherwise: string): string =>
  name?.split(/[\\/]/).at(-1) ?? otherwise;

export function diagramScene(
  diagram: Diagram & { medialAxis?: MedialMesh },
  input?: Mesh & { name?: string },
  measured?: { reconstruction: Mesh; errors?: Errors; atVertices?: Float64Array },
): Scene {
  const { v, e, f, d, c } = countsOf(diagram), errors = measured?.errors;
  const percent = (x: number): string => `${x.toFixed(4)} %`;
  return {
    title: titleOf(input ?? {}, "diagram"),
    input,
    medialAxis: diagram.medialAxis,
    skeleton: diagram.skeleton,
    primitives: diagram.primitives,
    reconstruction: measured?.reconstruction,
    errors: measured?.atVertices,
    facts: {
      "elements": `${d} (${v} v, ${e} e, ${f} f)`,
      "parameters": grouped(c),
      ...errors && { "mean error": percent(errors.eps), "Hausdorff": percent(errors.hausdorff) },
    },
  };
}
