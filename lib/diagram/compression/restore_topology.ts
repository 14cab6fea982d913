/**
 * Where compressed primitives cross at a shallow angle, or meet across a slit, their union can gain a tiny handle or
 * void. Each is an accident of rounding. So the primitives there are made again, a little differently, until none is left
 * (the resampling of Moser and Tardos, 2010).
 */
import { type Checkpoint, during } from "../../base/progress.ts";
import { type Mesh, shells } from "../../geometry/mesh.ts";
import { type Union, unionBoundary } from "../../geometry/union/boundary.ts";
import { SurfaceEditor } from "../../repair/surface_editor.ts";
import { shortLoops } from "../../repair/unite/short_loops.ts";
import type { Primitive } from "../diagram.ts";
import { withoutFlatShells } from "../reconstruct.ts";
import { topologyOf } from "../topology.ts";

const MOST_ROUNDS = 12;

/** Triangles on the shells and handles that the union has gained, which are taken to be its smallest. */
async function surplusOf(
  union: Union,
  extraShells: number,
  extraHandles: number,
  checkpoint: Checkpoint,
): Promise<number[]> {
  const bySize = shells(union).sort((a, b) => Math.abs(a.volume) - Math.abs(b.volume));
  const onShells = bySize.filter((_, k) => k < extraShells).flatMap(({ triangles }) => triangles);
  if (extraHandles <= 0) return onShells;
  const editor = new SurfaceEditor(union), loops = await shortLoops(editor, Infinity, checkpoint);
  // A handle has two loops, one through it and one round it.
  const handles = [...Map.groupBy(loops, ({ signature }) => signature).values()].slice(0, 2 * extraHandles);
  const bothSides = handles.flatMap(([{ halfedges }]) => halfedges.flatMap((h) => [h, editor.twins[h]]));
  return [...onShells, ...bothSides.map((h) => h / 3 | 0)];
}

/** Makes primitive i again, a little differently in each round. */
export type Remake = (i: number, round: number) => Primitive;

/** The primitives whose union came nearest to the topology of `surface`, and that union. Only what `fits` is tried. */
export async function restoreTopology(
  surface: Mesh,
  primitives: Primitive[],
  remake: Remake,
  fits: (primitives: Primitive[]) => boolean,
  checkpoint: Checkpoint,
): Promise<{ primitives: Primitive[]; union: Mesh }> {
  const wanted = topologyOf(surface);
  let best: { primitives: Primitive[]; union: Mesh; faults: number } | undefined;
  for (let round = 1; round <= MOST_ROUNDS; round++) {
    const pause = during(checkpoint, round / MOST_ROUNDS, round / MOST_ROUNDS);
    const union = withoutFlatShells(await unionBoundary(primitives, pause)), { components, genus } = topologyOf(union);
    const extraShells = components - wanted.components, extraHandles = genus - wanted.genus;
    const faults = Math.abs(extraShells) + Math.abs(extraHandles);
    if (!best || faults < best.faults) best = { primitives, union, faults };
    const owners = new Set((await surplusOf(union, extraShells, extraHandles, pause)).map((t) => union.owners[t]));
    if (owners.size === 0) break;
    const remade = primitives.map((primitive, i) => owners.has(i) ? remake(i, round) : primitive);
    if (fits(remade)) primitives = remade;
  }
  return best!;
}
