/** The union of a closed manifold's parts, with its folds cut off. What crosses nothing stays as it is. */
import { bounds, compactMesh, joinMeshes, type Mesh, shells } from "../../geometry/mesh.ts";
import type { Checkpoint } from "../../geometry/progress.ts";
import { during } from "../during.ts";
import { seededRandom } from "../../geometry/random.ts";
import { pointAt } from "../../geometry/vector.ts";
import { keepTriangles, sum, triangleAreas } from "../draft.ts";
import { coarsen } from "../coarsen.ts";
import { counted } from "../limits.ts";
import { openPinches } from "../pinches.ts";
import { CutError } from "./facet.ts";
import { nudgeApart } from "./nudge.ts";
import { plugsFor } from "./plugs.ts";
import { outerSurface } from "./outer_surface.ts";
import { removeSlivers } from "./slivers.ts";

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
const CRUMB_LENGTH = 0.005, CRUMB_THICKNESS = 2e-5, CHINK = 2e-3;

export interface Union extends Mesh {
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
  const crumbs = all.filter(({ triangles, volume }) => {
    if (volume === largest && volume > 0) return false;
    const vertices = [...new Set(triangles.flatMap((t) => pointAt(mesh.triangles, t)))];
    const isCut = vertices.some((v) => v >= firstNew);
    const thickness = 2 * Math.abs(volume) / sum(triangles.map((t) => areas[t])) || 0;
    const isShort = bounds(vertices.flatMap((v) => pointAt(mesh.positions, v))).size < CRUMB_LENGTH * size;
    if (volume < 0) return isShort || (isCut && thickness < CHINK * size);
    return isCut && (isShort || thickness < CRUMB_THICKNESS * size);
  });
  const dropped = new Set(crumbs.flatMap(({ triangles }) => triangles));
  keepTriangles(mesh, (t) => !dropped.has(t));
  return crumbs.length;
}

const genusOf = (mesh: Mesh): number => sum(shells(mesh).map(({ genus }) => genus));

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

/** Plugs hairline handles. A plug may graze the surface and make new ones, so a round counts only if they become fewer. */
async function plugged(union: Union, contact: number, checkpoint: Checkpoint): Promise<Union> {
  const rounds = Math.min(MOST_ROUNDS, Math.ceil(MOST_WORK / (union.triangles.length / 3))), random = seededRandom(1);
  for (let round = 0, failures = 0; round < rounds && failures < MOST_FAILURES && genusOf(union) > 0; round++) {
    const report = during(checkpoint, round / rounds, (round + 1) / rounds);
    const boldness = failures === 0 ? 1 : 2 ** (3 * random() - 1.5);
    const all = await plugsFor(union, Float64Array.from(union.faults), contact, boldness, during(report, 0, 0.3));
    if (all.length === 0) break;
    const first = Math.floor(random() * all.length), plugs = all.filter((_, i) => (i - first) % (failures + 1) === 0);
    const cut = await run(PLUGGING, { ...union, ...joinMeshes([union, ...plugs]) }, contact, during(report, 0.3, 0.7));
    const trial = await cleared(cut, contact, during(report, 0.7, 1));
    const fewer = genusOf(union) - genusOf(trial);
    if (fewer > 0) union = { ...trial, handles: union.handles + fewer };
    failures = fewer > 0 ? 0 : failures + 1;
  }
  return union;
}

async function cleared(union: Union, contact: number, checkpoint: Checkpoint): Promise<Union> {
  if (union.triangles.length === 0) return { ...union, crossing: [] };
  openPinches(union, contact);
  return { ...union, crossing: await nudgeApart(union, contact, checkpoint) };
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
  let union: Union = { ...compactMesh(mesh.positions, mesh.triangles), crumbs: 0, handles: 0, faults, crossing: [] };
  union = await run(JOINING, union, contact, during(checkpoint, 0, 0.3));
  union = await cleared(union, contact, during(checkpoint, 0.3, 0.4));
  union = await plugged(union, contact, during(checkpoint, 0.4, 0.9));
  if (union.crossing.length === 0) return union;
  union = await run(CLEARING, union, contact, during(checkpoint, 0.9, 0.95));
  return await cleared(union, contact, during(checkpoint, 0.95, 1));
}
