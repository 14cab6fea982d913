import { ShapeError } from "../base/errors.ts";
import { checked, holding, such } from "../base/schema.ts";
import { coincidentVertices } from "../geometry/coincident.ts";
import type { Mesh } from "../geometry/mesh.ts";
import { asMesh } from "../geometry/schemas.ts";
import { pointAt } from "../geometry/vector.ts";
import type { LoadedMesh } from "./read_mesh.ts";

const LOADED = holding({ sourceVertices: such("as loadMesh gives it", ArrayBuffer.isView) });

/** The mesh with its vertices where another file has them. `given` is in the order of both files. */
export function inPose(loaded: LoadedMesh, given: Float64Array, name: string): Mesh {
  const mesh = asMesh(loaded);
  checked(LOADED, mesh, "the mesh", ShapeError);
  const { sourceVertices } = mesh, count = mesh.positions.length / 3;
  if (given.length !== 3 * sourceVertices.length) {
    throw new ShapeError(
      `${name}: not a pose of ${mesh.name}: it has ${given.length / 3} vertices, not ${sourceVertices.length}`,
    );
  }
  // Where repair opened a pinch, the copies of a vertex go together.
  const same = coincidentVertices(mesh.positions, new Uint8Array(count).fill(1), 0);
  const sources = new Int32Array(count).fill(-1), positions = new Float64Array(3 * count);
  sourceVertices.forEach((v, source) => {
    if (v >= 0) sources[same[v]] = source;
  });
  for (let v = 0; v < count; v++) {
    if (sources[same[v]] < 0) {
      throw new ShapeError(`${name}: repair added vertices to ${mesh.name}, and this file has no place for them`);
    }
    positions.set(pointAt(given, sources[same[v]]), 3 * v);
  }
  if (!positions.every(Number.isFinite)) throw new ShapeError(`${name}: a coordinate is not a finite number`);
  return { positions, triangles: mesh.triangles.slice() };
}
