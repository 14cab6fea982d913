/** The surface that a diagram stands for (paper 4.2). */
import type { ThreadOptions } from "../base/call_options.ts";
import { ShapeError } from "../base/errors.ts";
import { type Checkpoint, checkpointFor } from "../base/progress.ts";
import { ANY, checked, holding, listOf, optionsOf, THREADS } from "../base/schema.ts";
import { bounds, compactMesh, isFlat, type Mesh, shells, triangleArea, triangleAt } from "../geometry/mesh.ts";
import { asMesh } from "../geometry/schemas.ts";
import { unionBoundary } from "../geometry/union/boundary.ts";
import type { Diagram } from "./diagram.ts";

/** Drops shells that enclose nothing: pairs of sheets that only rounding keeps apart. */
export function withoutFlatShells(mesh: Mesh, size: number): Mesh {
  const pieces = shells(mesh);
  const solid = pieces.filter(({ triangles, volume }) =>
    !isFlat(volume, triangles.reduce((area, t) => area + triangleArea(mesh, t), 0), size)
  );
  if (solid.length === pieces.length) return mesh;
  return compactMesh(
    mesh.positions,
    solid.flatMap(({ triangles }) => triangles.flatMap((t) => triangleAt(mesh.triangles, t))),
  );
}

/** The boundary of a union, as a reconstruction. */
export function tidied({ positions, triangles }: Mesh): Mesh {
  return withoutFlatShells({ positions, triangles }, bounds(positions).size);
}

/** The boundary of the union of closed meshes. Their own vertices come through bit for bit. */
export async function unitePrimitives(
  primitives: readonly Mesh[],
  _options: ThreadOptions,
  checkpoint: Checkpoint,
): Promise<Mesh> {
  return tidied(await unionBoundary(primitives, checkpoint));
}

/** The boundary of the union of a diagram's primitives. */
export async function reconstruct(diagram: Diagram, options: ThreadOptions = {}): Promise<Mesh> {
  checked(holding({ primitives: listOf(ANY, 1) }), diagram, "the diagram", ShapeError);
  const primitives = diagram.primitives.map((primitive, i) => asMesh(primitive, `primitive ${i}`));
  checked(optionsOf(THREADS), options);
  const checkpoint = checkpointFor("reconstruct", options);
  const union = await unitePrimitives(primitives, options, checkpoint);
  await checkpoint(1);
  return union;
}
