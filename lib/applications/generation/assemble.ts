/** Shape generation by cut and paste. */
import { checkNames, THREAD_NAMES, type ThreadOptions, threadsOf } from "../../diagram/call_options.ts";
import type { Diagram } from "../../diagram/diagram.ts";
import { reconstruct } from "../../diagram/stages.ts";
import { topologyOf } from "../../diagram/topology.ts";
import { InputError, OptionError } from "../../geometry/errors.ts";
import { homology } from "../../geometry/homology.ts";
import { compactMesh, type Mesh, shells } from "../../geometry/mesh.ts";
import { pointAt, type Vec3 } from "../../geometry/vector.ts";
import { counted } from "../../io/limits.ts";
import { checkPoint } from "./cut.ts";
import { joinPieces } from "./join.ts";
import { place, type Placement } from "./place.ts";

export interface AssembleOptions extends ThreadOptions {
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

/** Runs a step on one of several pieces, and names the piece in a refusal. */
export async function forPiece<T>(index: number, step: () => T | Promise<T>): Promise<T> {
  try {
    return await step();
  } catch (error) {
    if (error instanceof InputError) error.message = `piece ${index}: ${error.message}`;
    throw error;
  }
}

function joinsOf({ joins = [] }: AssembleOptions): Vec3[][] {
  if (!Array.isArray(joins) || !joins.every((ends) => Array.isArray(ends) && ends.length === 2)) {
    throw new OptionError("joins must be a list of pairs of points");
  }
  return joins.map((ends) => ends.map((end: unknown) => checkPoint("each end of a join", end)));
}

/** The mesh with only its `count` largest cavities left open. */
function withCavities(mesh: Mesh, count: number): Mesh {
  const all = shells(mesh);
  const voids = all.filter(({ volume }) => volume < 0).sort((a, b) => a.volume - b.volume).slice(count);
  if (voids.length === 0) return mesh;
  const kept = all.filter((shell) => !voids.includes(shell)).flatMap(({ triangles }) => triangles);
  return compactMesh(mesh.positions, kept.flatMap((t) => pointAt(mesh.triangles, t)));
}

function topologyWarnings(union: Mesh, mesh: Mesh, loops: number): string[] {
  const { components, genus } = topologyOf(mesh), filled = topologyOf(union).components - components;
  const bodies = shells(mesh).filter(({ volume }) => volume > 0).length;
  return [
    filled > 0 && `filled ${counted(filled, "void")} that the primitives enclose`,
    bodies > 1 && `the mesh is in ${bodies} pieces`,
    genus !== loops && `the mesh has ${counted(genus, "handle")} and the skeleton ${counted(loops, "loop")}`,
  ].filter((line) => line !== false);
}

/** Places pieces of diagrams, joins their skeletons with new edges, and unites the primitives. */
export async function assemble(placements: readonly Placement[], options: AssembleOptions = {}): Promise<Assembly> {
  checkNames(options, ["joins", ...THREAD_NAMES]);
  const joins = joinsOf(options), threads = threadsOf(options), { onProgress, signal } = options;
  if (!Array.isArray(placements) || placements.length === 0) throw new OptionError("a list of pieces is needed");
  const pieces = await Promise.all(placements.map((placement, i) => forPiece(i, () => place(placement))));
  const { diagram, sources } = joinPieces(pieces, joins), [, loops, cavities] = homology(diagram.skeleton).betti;
  const union = await reconstruct(diagram, { threads, onProgress, signal }), mesh = withCavities(union, cavities);
  const inherited = pieces.flatMap(({ warnings }, i) => warnings.map((line) => `piece ${i}: ${line}`));
  return { ...diagram, mesh, sources, warnings: [...inherited, ...topologyWarnings(union, mesh, loops)] };
}
