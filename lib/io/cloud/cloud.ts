import { counted } from "../../base/words.ts";
import type { ParsedMesh } from "../mesh_builder.ts";

/** A mesh with no triangles. Scanners give NaN where they saw nothing, and such points are left out. */
export function cloudOf(xyz: ArrayLike<number>): ParsedMesh {
  const isKnown = (at: number): boolean => !Number.isNaN(xyz[at] + xyz[at + 1] + xyz[at + 2]);
  const positions = Float64Array.from(xyz).filter((_, i) => isKnown(i - i % 3));
  const missing = (xyz.length - positions.length) / 3;
  const warnings = missing > 0 ? [`left out ${counted(missing, "point")} with a missing coordinate`] : [];
  return { positions, triangles: new Uint32Array(), warnings };
}
