/**
 * Unites a closed surface that meets itself, in five steps. The third and fourth add or subtract small convex solids, and
 * each is undone if it makes more shells or handles.
 *
 * 1. Shut cracks: walls that nearly touch now overlap.
 * 2. Cut: the surface is the boundary of the solid, without slivers, small parts or thin voids.
 * 3. Join and blunt: no two shells meet at a point, and no wedge of air or solid ends in a hairline.
 * 4. Plug: the hairline handles that a plug can remove are gone.
 * 5. Cut again: no two triangles cross, or those that do are reported.
 */
import { type Checkpoint, during } from "../../base/progress.ts";
import { counted } from "../../base/words.ts";
import { sameVertices } from "../../geometry/coincident.ts";
import {
  bounds,
  compactMesh,
  joinMeshes,
  type Mesh,
  portion,
  shells,
  triangleAreas,
  triangleAt,
} from "../../geometry/mesh.ts";
import { buildBvh } from "../../geometry/queries/bvh.ts";
import { solidBoundary } from "../../geometry/union/boundary.ts";
import { addScaled, pointAt } from "../../geometry/vector.ts";
import { dropShells, meanThickness, sum } from "../draft.ts";
import { offsetDirections } from "../offsets.ts";
import { openPinches } from "../pinches.ts";
import { crossingTriangles } from "../self_intersections.ts";
import { HAIRLINE, MOST_ROUNDS, THINNEST_GAP } from "../tolerances.ts";
import { shutCracks } from "./cracks.ts";
import { necksFor } from "./necks.ts";
import { plugsFor } from "./plugs.ts";
import { removeSlivers } from "./slivers.ts";
import { prismsFor } from "./wedges.ts";

/** A surface that crosses itself at more points would take minutes. */
const MOST_POINTS = 250_000;
/** In contact distances, the height below which the first cut removes triangles. */
const SLIVER = 10;
/** Shares of the longest side: the least length of a shell, and the least thickness of a void near a fault. */
const SHORTEST = 0.005, THINNEST_VOID = 2e-3;
/** A round of plugs that fails is tried again with their margins scaled by the next of these. */
const PLUG_SCALES = [1, 0.4, 2.5];
/** Each round of plugs cuts the whole surface. Rounds stop once they have cut this many triangles. */
const MOST_PLUGGING = 150_000;

/** What the file says of the surface. */
interface Source {
  /** Its triangles as they came. */
  file: Mesh;
  /** x, y, z of the vertices at which it had no fault. */
  sound: Float64Array;
  /** Surfaces nearer than this are taken to touch. */
  contact: number;
}

/** A manifold that uses all its vertices, with the small shells dropped and the pinches opened on the way to it. */
interface Solid extends Mesh {
  dropped: number;
  opened: number;
}

/** Whether each vertex is new, or was at a fault. */
function repairedVertices({ positions }: Mesh, { sound }: Source): (v: number) => boolean {
  const both = new Float64Array(sound.length + positions.length), count = sound.length / 3;
  both.set(sound);
  both.set(positions, sound.length);
  const same = sameVertices(both);
  return (v) => same[count + v] >= count;
}

/** Drops the small parts and thin voids that cuts and caps leave, and counts them. */
function dropSmallShells(mesh: Mesh, source: Source): number {
  const areas = triangleAreas(mesh), all = shells(mesh), { size } = bounds(source.file.positions);
  const isRepaired = repairedVertices(mesh, source);
  const largest = all.reduce((most, { volume }) => Math.max(most, volume), 0);
  const small = all.filter((shell) => {
    const { triangles, volume } = shell;
    if (volume === largest && volume > 0) return false;
    const isSound = !triangles.some((t) => triangleAt(mesh.triangles, t).some(isRepaired));
    const isShort = bounds(portion(mesh, triangles).positions).size < SHORTEST * size;
    const thickness = meanThickness(shell, areas) / size;
    if (volume < 0) return isShort || thickness < (isSound ? THINNEST_GAP : THINNEST_VOID);
    return !isSound && (isShort || thickness < HAIRLINE);
  });
  dropShells(mesh, small);
  return small.length;
}

/** The boundary of what a surface winds round, without triangles lower than `sliver` and without small shells. */
async function cut(surface: Solid, source: Source, sliver: number, checkpoint: Checkpoint): Promise<Solid> {
  const mesh = await solidBoundary(surface, checkpoint, MOST_POINTS);
  removeSlivers(mesh, sliver * source.contact);
  const dropped = surface.dropped + dropSmallShells(mesh, source);
  return { ...surface, ...compactMesh(mesh.positions, mesh.triangles), dropped };
}

/** The solid with some pieces added, those that are inside out taken away, and its pinches opened. */
async function patched(solid: Solid, pieces: Mesh[], source: Source, checkpoint: Checkpoint): Promise<Solid> {
  const result = await cut({ ...solid, ...joinMeshes([solid, ...pieces]) }, source, 1, during(checkpoint, 0, 0.8));
  result.opened += await openPinches(result, source.contact, during(checkpoint, 0.8, 1));
  return result;
}

const genusOf = (mesh: Mesh): number => sum(shells(mesh).map(({ genus }) => genus));

/** Whether a trial has no more shells than the solid, and at least `fewer` fewer shells and handles together. */
function isSimpler(trial: Mesh, solid: Mesh, fewer: number): boolean {
  const [after, before] = [shells(trial).length, shells(solid).length];
  return after > 0 && after <= before && after + genusOf(trial) + fewer <= before + genusOf(solid);
}

/** Plugs hairline handles. A plug may graze the surface and make new ones, so a round counts only if they become fewer. */
async function plugged(solid: Solid, source: Source, checkpoint: Checkpoint): Promise<Solid> {
  const rounds = Math.ceil(MOST_PLUGGING / (solid.triangles.length / 3));
  for (let round = 0, failures = 0; round < rounds && failures < PLUG_SCALES.length && genusOf(solid) > 0; round++) {
    const report = during(checkpoint, round / rounds, (round + 1) / rounds);
    const isRepaired = repairedVertices(solid, source);
    const plugs = await plugsFor(solid, isRepaired, source.contact, PLUG_SCALES[failures], during(report, 0, 0.3));
    if (plugs.length === 0) break;
    const trial = await patched(solid, plugs, source, during(report, 0.3, 1));
    const isBetter = isSimpler(trial, solid, 1);
    if (isBetter) solid = trial;
    failures = isBetter ? 0 : failures + 1;
  }
  return solid;
}

/** Rounding and the removal of slivers can make triangles cross. Those are drawn in a little and cut again. */
async function uncrossed(solid: Solid, source: Source, checkpoint: Checkpoint): Promise<[Solid, number[]]> {
  for (let round = 0;; round++) {
    const { positions, triangles } = solid, crossing = crossingTriangles(solid, buildBvh(solid));
    if (crossing.length === 0 || round === MOST_ROUNDS) return [solid, crossing];
    const outward = offsetDirections(solid), depth = source.contact * 2 ** round;
    for (const v of new Set(crossing.flatMap((t) => triangleAt(triangles, t)))) {
      positions.set(addScaled(pointAt(positions, v), pointAt(outward, v), -depth), 3 * v);
    }
    const report = during(checkpoint, round / MOST_ROUNDS, (round + 1) / MOST_ROUNDS);
    solid = await cut(solid, source, 4 ** -round, report);
    solid.opened += await openPinches(solid, source.contact, during(report, 1, 1));
  }
}

/**
 * The boundary of what a closed manifold winds round, with a line for each change and the triangles that still cross.
 * Triangles that meet nothing stay as they are.
 */
export async function unite(
  mesh: Mesh,
  source: Source,
  checkpoint: Checkpoint,
): Promise<Mesh & { repairs: string[]; crossing: number[] }> {
  const { contact, file } = source, parts = compactMesh(mesh.positions, mesh.triangles), repairs: string[] = [];
  const note = (count: number, line: string): unknown => count > 0 && repairs.push(line);
  const moved = await shutCracks(parts, contact, during(checkpoint, 0, 0.1));
  note(moved, `shut hairline cracks by moving ${counted(moved, "vertex", "vertices")}`);
  let solid = await cut({ ...parts, dropped: 0, opened: 0 }, source, SLIVER, during(checkpoint, 0.1, 0.3));
  if (solid.triangles.length === 0) return { ...solid, repairs, crossing: [] };

  /** Unites pieces with the solid, unless that leaves it less simple. Returns how many it took. */
  const add = async (pieces: Mesh[], from: number, to: number): Promise<number> => {
    if (pieces.length === 0) return 0;
    const middle = (from + to) / 2;
    let trial = await patched(solid, pieces, source, during(checkpoint, from, middle));
    const hasMoreHandles = shells(trial).length <= shells(solid).length && !isSimpler(trial, solid, 0);
    if (hasMoreHandles) trial = await plugged(trial, source, during(checkpoint, middle, to));
    if (!isSimpler(trial, solid, 0)) return 0;
    solid = trial;
    return pieces.length;
  };
  const necks = await add(necksFor(solid, file), 0.3, 0.4);
  if (necks === 0) solid.opened = await openPinches(solid, contact, during(checkpoint, 0.4, 0.4));
  note(necks, `joined shells by a neck at ${counted(necks, "pinch", "pinches")}`);
  const fillings = await add(await prismsFor(solid, "air", contact, during(checkpoint, 0.4, 0.45)), 0.45, 0.55);
  const prisms = fillings +
    await add(await prismsFor(solid, "solid", contact, during(checkpoint, 0.55, 0.6)), 0.6, 0.7);
  note(prisms, `blunted hairline cracks and fins with ${counted(prisms, "prism")}`);
  const simpler = await plugged(solid, source, during(checkpoint, 0.7, 0.9));
  const handles = genusOf(solid) - genusOf(simpler);
  note(handles, `removed ${counted(handles, "hairline handle")}`);
  const [result, crossing] = await uncrossed(simpler, source, during(checkpoint, 0.9, 1));
  const { positions, triangles, dropped, opened } = result;
  note(opened, `opened ${counted(opened, "pinch", "pinches")}`);
  note(dropped, `dropped ${counted(dropped, "small part or thin void", "small parts and thin voids")}`);
  return { positions, triangles, repairs, crossing };
}
