/** Shape generation by cut and paste. */
import { InputError } from "../../base/errors.ts";
import type { Control } from "../../base/progress.ts";
import { ANY, checked, CONTROL, listOf, optionsOf, POINT } from "../../base/schema.ts";
import { counted } from "../../base/words.ts";
import type { Diagram } from "../../diagram/diagram.ts";
import { reconstruct } from "../../diagram/reconstruct.ts";
import { homology } from "../../geometry/homology.ts";
import type { MedialMesh } from "../../geometry/medial_mesh.ts";
import { type Mesh, portion, shells } from "../../geometry/mesh.ts";
import type { Vec3 } from "../../geometry/vector.ts";
import { joinPieces } from "./join.ts";
import { place, type Placement } from "./place.ts";

export interface AssembleOptions extends Control {
  /** Further edges, each between the placed vertices nearest to two points. Default: none. */
  joins?: readonly (readonly [Readonly<Vec3>, Readonly<Vec3>])[];
}

/** A diagram with a connected skeleton, and its surface. */
export interface Assembly extends Diagram {
  /** The boundary of the primitives' union, less the voids that pieces happen to enclose. */
  mesh: Mesh;
  /** For each primitive, the index of the piece that it came from, or −1 on a new edge. */
  sources: Int32Array;
  warnings: string[];
}

const OPTIONS = optionsOf({ joins: listOf(listOf(POINT, 2, 2)), ...CONTROL });

/** Runs a step on one of several pieces, and names the piece in a refusal. */
export async function forPiece<T>(index: number, step: () => T | Promise<T>): Promise<T> {
  try {
    return await step();
  } catch (error) {
    if (error instanceof InputError) error.message = `piece ${index}: ${error.message}`;
    throw error;
  }
}

/** The union with no more cavities than the skeleton has closed sheets, and warnings where their topologies differ. */
function surfaceOf(union: Mesh, skeleton: MedialMesh): { mesh: Mesh; warnings: string[] } {
  const [, loops, cavities] = homology(skeleton).betti;
  const all = shells(union), bodies = all.filter(({ volume }) => volume > 0);
  const voids = all.filter(({ volume }) => volume < 0).sort((a, b) => a.volume - b.volume);
  const kept = [...bodies, ...voids.slice(0, cavities)], genus = kept.reduce((sum, shell) => sum + shell.genus, 0);
  return {
    mesh: portion(union, kept.flatMap(({ triangles }) => triangles)),
    warnings: [
      voids.length > cavities && `filled ${counted(voids.length - cavities, "void")} that the primitives enclose`,
      bodies.length > 1 && `the mesh is in ${bodies.length} pieces`,
      genus !== loops && `the mesh has ${counted(genus, "handle")} and the skeleton ${counted(loops, "loop")}`,
    ].filter((line) => line !== false),
  };
}

/** Places pieces of diagrams, joins their skeletons with new edges, and unites the primitives. */
export async function assemble(placements: readonly Placement[], options: AssembleOptions = {}): Promise<Assembly> {
  const { joins = [], onProgress, signal } = checked(OPTIONS, options);
  checked(listOf(ANY, 1), placements, "the pieces");
  const pieces = await Promise.all(placements.map((placement, i) => forPiece(i, () => place(placement))));
  const { diagram, sources } = joinPieces(pieces, joins);
  const { mesh, warnings } = surfaceOf(await reconstruct(diagram, { onProgress, signal }), diagram.skeleton);
  const inherited = pieces.flatMap(({ warnings }, i) => warnings.map((line) => `piece ${i}: ${line}`));
  return { ...diagram, mesh, sources, warnings: [...inherited, ...warnings] };
}
