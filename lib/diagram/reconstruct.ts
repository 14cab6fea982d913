/** The surface that a diagram stands for (paper 4.2). */
import { ShapeError } from "../base/errors.ts";
import { type Checkpoint, checkpointFor, type Control } from "../base/progress.ts";
import { ANY, checked, CONTROL, holding, listOf, optionsOf } from "../base/schema.ts";
import { bounds, isFlat, type Mesh, portion, shells, triangleArea } from "../geometry/mesh.ts";
import { asMesh } from "../geometry/schemas.ts";
import { type Union, unionBoundary } from "../geometry/union/boundary.ts";
import type { Diagram } from "./diagram.ts";

/** Drops shells that enclose nothing: pairs of sheets that only rounding keeps apart. */
export function withoutFlatShells(union: Union): Union {
  const pieces = shells(union), { size } = bounds(union.positions);
  const solid = pieces.filter(({ triangles, volume }) =>
    !isFlat(volume, triangles.reduce((area, t) => area + triangleArea(union, t), 0), size)
  );
  if (solid.length === pieces.length) return union;
  const kept = solid.flatMap(({ triangles }) => triangles);
  return { ...portion(union, kept), owners: Uint32Array.from(kept, (t) => union.owners[t]) };
}

/** The boundary of the union of closed meshes. Their own vertices come through bit for bit. */
export async function unitePrimitives(primitives: readonly Mesh[], checkpoint: Checkpoint): Promise<Mesh> {
  const { positions, triangles } = withoutFlatShells(await unionBoundary(primitives, checkpoint));
  return { positions, triangles };
}

/** The boundary of the union of a diagram's primitives. */
export async function reconstruct(diagram: Diagram, options: Control = {}): Promise<Mesh> {
  checked(holding({ primitives: listOf(ANY, 1) }), diagram, "the diagram", ShapeError);
  const primitives = diagram.primitives.map((primitive, i) => asMesh(primitive, `primitive ${i}`));
  checked(optionsOf(CONTROL), options);
  const checkpoint = checkpointFor("reconstruct", options);
  const union = await unitePrimitives(primitives, checkpoint);
  await checkpoint(1);
  return union;
}
