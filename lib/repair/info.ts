import { shells, surfaceArea } from "../geometry/mesh.ts";
import type { LoadedMesh } from "./solidify.ts";

/** Facts about a solid, after its repairs. */
export interface MeshInfo {
  vertices: number;
  triangles: number;
  /** Solid parts; the wall of a cavity is not one. */
  components: number;
  cavities: number;
  /** Summed over parts and cavities: the solid's first Betti number. */
  genus: number;
  volume: number;
  area: number;
  repairs: string[];
  warnings: string[];
}

export function meshInfo(mesh: LoadedMesh): MeshInfo {
  const all = shells(mesh), cavities = all.filter(({ volume }) => volume < 0).length;
  return {
    vertices: mesh.positions.length / 3,
    triangles: mesh.triangles.length / 3,
    components: all.length - cavities,
    cavities,
    genus: all.reduce((sum, { genus }) => sum + genus, 0),
    volume: all.reduce((sum, { volume }) => sum + volume, 0),
    area: surfaceArea(mesh),
    repairs: mesh.repairs,
    warnings: mesh.warnings,
  };
}
