/** The union of a closed manifold's parts, with its folds cut off. What crosses nothing stays as it is. */
import { type Checkpoint, during } from "../../base/progress.ts";
import { seededRandom } from "../../base/random.ts";
import { counted } from "../../base/words.ts";
import { bounds, compactMesh, joinMeshes, type Mesh, shells, triangleAreas, triangleAt } from "../../geometry/mesh.ts";
import { pointAt } from "../../geometry/vector.ts";
import { coarsen } from "../coarsen.ts";
import { keepTriangles, meanThickness, sum } from "../draft.ts";
import { necksFor } from "../necks.ts";
import { openPinches, type Pinch } from "../pinches.ts";
import { shutCracks } from "./cracks.ts";
import { CutError } from "./facet.ts";
import { nudgeApart } from "./nudge.ts";
import { outerSurface } from "./outer_surface.ts";
import { plugsFor } from "./plugs.ts";
import { removeSlivers } from "./slivers.ts";
import { type Medium, slabsFor } from "./wedges.ts";

/** In contact distances. */
interface Pass {
  offset: number;
  stays: boolean;
  /** The height below which triangles are removed. */
  sliver: number;
}

/** Swelling joins what touches, and shrinking then removes what has no thickness. */
const JOINING: Pass[] = [{ offset: 1, stays: false, sliver: 10 }, { offset: -1, stays: false, sliver: 10 }];
/** Plugs are flush with nothing, and swelling would shut the pinches that were opened. */
const PLUGGING: Pass[] = [{ offset: -0.01, stays: false, sliver: 1 }];
/** For crossings that nudging leaves. The surface is not put back, so that it stays clear of itself. */
const CLEARING: Pass[] = [{ offset: -0.01, stays: true, sliver: 1e-4 }];
/** Keeps the memory below a gigabyte. */
const MOST_TRIANGLES = 1_000_000;
/** Plugging goes on for at most so many rounds, or so many failed ones, or until it has cut so many triangles. */
const MOST_ROUNDS = 12, MOST_FAILURES = 4, MOST_WORK = 150_000;
/** Shares of the longest side. A crumb is this short or this thin; a chink is a void this thin. */
const CRUMB_LENGTH = 0.005, CRUMB_THICKNESS = 5e-5, CHINK = 2e-3, UNCUT_CHINK = 5e-4;

export interface Union extends Mesh {
  /** How many vertices were moved to shut cracks. */
  pushed: number;
  /** How many slabs blunted wedges. */
  slabs: number;
  /** How many pinches were opened. */
  opened: number;
  /** How many pinches were given a neck. */
  necks: number;
  /** The pinches opened last. */
  pinches: Pinch[];
  /** How many crumbs and chinks were dropped. */
  crumbs: number;
  /** How many handles went with hairline tunnels and bridges. */
  handles: number;
  /** x, y, z of the places where the surface was faulty or was cut. */
  faults: number[];
  /** The triangles that still cross another. */
  crossing: number[];
}

/** Drops what the cuts left over, and counts it. The cuts made the vertices from `firstNew` on. */
function dropCrumbs(mesh: Mesh, firstNew: number, size: number): number {
  const areas = triangleAreas(mesh), all = shells(mesh);
  const largest = all.reduce((most, { volume }) => Math.max(most, volume), 0);
  const crumbs = all.filter((shell) => {
    const { triangles, volume } = shell;
    if (volume === largest && volume > 0) return false;
    const vertices = [...new Set(triangles.flatMap((t) => triangleAt(mesh.triangles, t)))];
    const isCut = vertices.some((v) => v >= firstNew);
    const thickness = meanThickness(shell, areas);
    const isShort = bounds(vertices.flatMap((v) => pointAt(mesh.positions, v))).size < CRUMB_LENGTH * size;
    if (volume < 0) return isShort || thickness < (isCut ? CHINK : UNCUT_CHINK) * size;
    return isCut && (isShort || thickness < CRUMB_THICKNESS * size);
  });
  const dropped = new Set(crumbs.flatMap(({ triangles }) => triangles));
  keepTriangles(mesh, (t) => !dropped.has(t));
  return crumbs.length;
}

const genusOf = (mesh: Mesh): number => sum(shells(mesh).map(({ genus }) => genus));

/** Parts, cavities and handles together. */
const complexityOf = (mesh: Mesh): number => sum(shells(mesh).map(({ genus }) => 1 + genus));

async function run(passes: Pass[], union: Union, contact: number, checkpoint: Checkpoint): Promise<Union> {
  for (const [seed, { offset, stays, sliver }] of passes.entries()) {
    if (union.triangles.length === 0) break;
    const { size } = bounds(union.positions), firstNew = union.positions.length / 3;
    const report = during(checkpoint, seed / passes.length, (seed + 1) / passes.length);
    await report(0);
    const cut = await outerSurface(union, { offset: offset * contact, stays, seed }, report);
    let crumbs = union.crumbs + dropCrumbs(cut, firstNew, size);
    const faults = union.faults.concat(Array.from(cut.positions.subarray(3 * firstNew)));
    await report(1);
    removeSlivers(cut, sliver * contact);
    crumbs += dropCrumbs(cut, firstNew, size);
    // Flush faces cut each other's edges at points that no shape needs.
    if (!stays) await coarsen(cut, (v) => v >= firstNew ? contact / 10 : 0, during(report, 1, 1));
    union = { ...union, ...compactMesh(cut.positions, cut.triangles), crumbs, faults };
  }
  return union;
}

async function recut(passes: Pass[], union: Union, contact: number, checkpoint: Checkpoint): Promise<Union> {
  const cut = await run(passes, union, contact, during(checkpoint, 0, 0.6));
  return await cleared(cut, contact, during(checkpoint, 0.6, 1));
}

/** Adds small solids to a union, and takes away those that are inside out. */
function unitedWith(union: Union, pieces: Mesh[], contact: number, checkpoint: Checkpoint): Promise<Union> {
  return recut(PLUGGING, { ...union, ...joinMeshes([union, ...pieces]) }, contact, checkpoint);
}

/** Joins the shells that the latest pinches parted, if that leaves a simpler solid. */
async function necked(union: Union, contact: number, checkpoint: Checkpoint): Promise<Union> {
  const necks = necksFor(union, union.pinches);
  if (necks.length === 0) return union;
  const trial = await unitedWith(union, necks, contact, checkpoint);
  return complexityOf(trial) < complexityOf(union) ? { ...trial, necks: union.necks + necks.length } : union;
}

/** Plugs hairline handles. A plug may graze the surface and make new ones, so a round counts only if they become fewer. */
async function plugged(union: Union, contact: number, checkpoint: Checkpoint): Promise<Union> {
  const rounds = Math.min(MOST_ROUNDS, Math.ceil(MOST_WORK / (union.triangles.length / 3))), random = seededRandom(1);
  for (let round = 0, failures = 0; round < rounds && failures < MOST_FAILURES && genusOf(union) > 0; round++) {
    const report = during(checkpoint, round / rounds, (round + 1) / rounds);
    const boldness = failures === 0 ? 1 : 2 ** (3 * random() - 1.5);
    const all = await plugsFor(union, Float64Array.from(union.faults), contact, boldness, during(report, 0, 0.3));
    if (all.length === 0) break;
    const first = Math.floor(random() * all.length), plugs = all.filter((_, i) => (i - first) % (failures + 1) === 0);
    const trial = await unitedWith(union, plugs, contact, during(report, 0.3, 1));
    const fewer = genusOf(union) - genusOf(trial);
    if (fewer > 0) union = { ...trial, handles: union.handles + fewer };
    failures = fewer > 0 ? 0 : failures + 1;
  }
  return union;
}

/** Blunts the wedges of one medium, unless that leaves a less simple solid. */
async function blunted(union: Union, medium: Medium, contact: number, checkpoint: Checkpoint): Promise<Union> {
  if (union.triangles.length === 0) return union;
  const slabs = await slabsFor(union, medium, contact, during(checkpoint, 0, 0.2));
  if (slabs.length === 0) return union;
  const cut = await unitedWith(union, slabs, contact, during(checkpoint, 0.2, 0.5));
  const isSimple = (trial: Union): boolean => complexityOf(trial) <= complexityOf(union);
  const trial = isSimple(cut) ? cut : await plugged(cut, contact, during(checkpoint, 0.5, 1));
  const isSound = trial.triangles.length > 0 && trial.crossing.length <= union.crossing.length;
  return isSound && isSimple(trial) ? { ...trial, handles: union.handles, slabs: union.slabs + slabs.length } : union;
}

async function cleared(union: Union, contact: number, checkpoint: Checkpoint): Promise<Union> {
  if (union.triangles.length === 0) return { ...union, pinches: [], crossing: [] };
  const pinches = await openPinches(union, contact, during(checkpoint, 0, 0.3));
  const crossing = await nudgeApart(union, contact, during(checkpoint, 0.3, 1));
  return { ...union, pinches, opened: union.opened + pinches.length, crossing };
}

/**
 * Surfaces nearer than `contact` are taken to touch. `faults` has x, y, z of the places mended so far.
 * Throws a `CutError` if there are too many triangles or crossings.
 */
export async function unite(
  mesh: Mesh,
  faults: number[],
  contact: number,
  checkpoint: Checkpoint,
): Promise<Union> {
  if (mesh.triangles.length / 3 > MOST_TRIANGLES) {
    throw new CutError(`it has more than ${counted(MOST_TRIANGLES, "triangle")}`);
  }
  const parts = compactMesh(mesh.positions, mesh.triangles);
  const pushed = await shutCracks(parts, contact, during(checkpoint, 0, 0.1));
  const counts = { pushed, slabs: 0, opened: 0, necks: 0, crumbs: 0, handles: 0 };
  let union: Union = { ...parts, ...counts, faults, pinches: [], crossing: [] };
  union = await recut(JOINING, union, contact, during(checkpoint, 0.1, 0.35));
  union = await necked(union, contact, during(checkpoint, 0.35, 0.4));
  union = await blunted(union, "air", contact, during(checkpoint, 0.4, 0.5));
  union = await blunted(union, "solid", contact, during(checkpoint, 0.5, 0.6));
  union = await plugged(union, contact, during(checkpoint, 0.6, 0.9));
  if (union.crossing.length === 0) return union;
  return await recut(CLEARING, union, contact, during(checkpoint, 0.9, 1));
}
