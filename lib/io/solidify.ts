import { ShapeError } from "../geometry/errors.ts";
import { type Mesh, twinHalfedges } from "../geometry/mesh.ts";

export interface MeshOptions {
  repair?: boolean;
}

export interface LoadedMesh extends Mesh {
  name: string;
  repairs: string[];
  warnings: string[];
  sourceVertices: Int32Array;
}

export function toSolid({ positions, triangles }: Mesh, name: string, _options: MeshOptions = {}): Promise<LoadedMesh> {
  if (twinHalfedges(triangles, positions.length / 3).includes(-1)) throw new ShapeError(`${name}: the mesh is open`);
  const sourceVertices = new Int32Array(positions.length / 3).map((_, v) => v);
  return Promise.resolve({ positions, triangles, name, repairs: [], warnings: [], sourceVertices });
}
