/**
 * From the triangles of a file to a solid, in five steps.
 *
 * 1. Weld: borders that meet share their vertices, and no triangle is null or repeated.
 * 2. Close: the surface is a closed, consistently wound manifold, and each shell has volume.
 * 3. Orient: the solid is where the winding number is positive, and no triangle lacks area.
 * 4. Unite, if the surface meets itself: it is the solid's boundary, and no two triangles cross.
 * 5. Measure: how far the surface moved is reported.
 */
import { ShapeError } from "../base/errors.ts";
import { checkLimit } from "../base/limits.ts";
import { type Checkpoint, checkpointFor, type Control, during } from "../base/progress.ts";
import { checked, CONTROL, FLAG, listOf, number, optionsOf, such, TEXT } from "../base/schema.ts";
import { counted, percent } from "../base/words.ts";
import { compactMesh, type Mesh, shells, triangleAreas } from "../geometry/mesh.ts";
import { asMesh } from "../geometry/schemas.ts";
import { measureExtent } from "./check_mesh.ts";
import { fillSmallHoles } from "./close/holes.ts";
import { degenerateTriangles, removeDegenerate } from "./degenerate.ts";
import { type Draft, placeOf, pointText, sum, usedVertices } from "./draft.ts";
import { edgeRings, isManifoldEdge } from "./edges.ts";
import { cutTangles, splitPinches, tangledEdges, windConsistently } from "./manifoldness.ts";
import { movement } from "./movement.ts";
import { orientShells } from "./nesting.ts";
import { openPinches } from "./pinches.ts";
import { nearestVertices, type StandIns, traceVertices } from "./source_vertices.ts";
import { dropEmptyShells, dropFlaps } from "./surplus_faces.ts";
import { CONTACT } from "./tolerances.ts";
import { necksFor } from "./unite/necks.ts";
import type { VolumeOptions } from "./volume/mask.ts";
import { weldBorders } from "./weld.ts";

interface RepairOptions extends Control {
  /** Close a surface however open it is, and cut it wherever it crosses itself. Default false. */
  repair?: boolean;
}

export interface MeshOptions extends RepairOptions, VolumeOptions {}

/** How a file becomes a solid. */
export type InputOptions = Omit<MeshOptions, keyof Control>;

const REPAIR_OPTIONS = optionsOf({ repair: FLAG, ...CONTROL });
const VALUE = such<number>("a finite number", Number.isFinite);

export const MESH_OPTIONS = optionsOf({
  repair: FLAG,
  label: VALUE,
  above: VALUE,
  below: VALUE,
  spacing: listOf(number(1e-20, 1e20), 3, 3),
  ...CONTROL,
});

/** Whether x, y and z point to a patient's right, front and head, or to the left, back and head. */
export type Space = "RAS" | "LPS";

/** A closed, manifold mesh that faces out of its solid and uses all its vertices. */
export interface LoadedMesh extends Mesh {
  /** The file's name, as messages give it. */
  name: string;
  /** What was changed, one line each. */
  repairs: string[];
  /** What is amiss but was left, and repairs that moved the surface far, one line each. */
  warnings: string[];
  /** For each vertex of the file, its index here or −1 if it was dropped; the nearest if the surface was cut. */
  sourceVertices: Int32Array;
  /** The file's triangles as they came, if a repair added to them or took from them. */
  original?: Mesh;
  /** What the solid was made of, if the file held no surface. Then its own vertices count as the file's. */
  madeOf?: "points" | "voxels";
  /** The anatomical frame, if the file names one. */
  space?: Space;
}

/**
 * Shares of the longest side: the height of a triangle with no area, how far off the surface its outside is sampled, and
 * the move that is worth a warning.
 */
const NO_HEIGHT = 1e-13, LIFT = 1e-7, LARGEST_MOVE = 0.01;
/** Shares of the area: the most that is cut out at tangles, the most that may stay buried, and a change that is none. */
const LARGEST_TANGLE = 0.01, LARGEST_OVERLAP = 0.02, SAME_AREA = 1e-6;
/** In triangles. It keeps the memory to about 2 GB. */
const MOST_UNITED = 1_000_000;

function draftOf({ positions, triangles }: Mesh): Draft {
  const mergedInto = new Uint32Array(positions.length / 3).map((_, v) => v);
  const strays = mergedInto.length - sum(usedVertices({ positions, triangles }));
  const repairs = strays > 0 ? [`dropped ${counted(strays, "stray vertex", "stray vertices")}`] : [];
  const copy = { positions: new Float64Array(positions), triangles: new Uint32Array(triangles) };
  return { ...copy, mergedInto, unwound: new Set(), repairs, warnings: [] };
}

/** What the steps of one call share. */
interface Job {
  name: string;
  repair: boolean;
  /** The longest side, and the rounding of the coordinates. */
  size: number;
  rounding: number;
  /** The mesh as it came, less stray vertices. */
  file: Mesh;
  draft: Draft;
}

/** What closing a surface found and did. */
interface Closing {
  wasOpen: boolean;
  /** Whether it took `repair` to close it. */
  isForced: boolean;
  /** The vertices on borders and non-manifold edges. */
  faults: Set<number>;
  /** The pinched vertices, each with its copy. */
  copies: StandIns;
}

const refusal = ({ name }: Job, defect: string): ShapeError =>
  new ShapeError(`${name}: ${defect}; --repair makes a solid of it`);

function checkVolume({ name, repair, draft }: Job): void {
  if (draft.triangles.length > 0) return;
  throw new ShapeError(`${name}: ${repair ? "cannot be repaired: " : ""}the surface encloses no volume`);
}

/** Drops flaps, winds and fills, where the faults are small. Returns the edge rings. */
async function closeSmallFaults(job: Job, welded: Int32Array, checkpoint: Checkpoint): Promise<Int32Array> {
  const { draft } = job;
  const untangled = cutTangles(draft, windConsistently(draft, dropFlaps(draft, welded)), LARGEST_TANGLE);
  if (untangled.defect) throw refusal(job, untangled.defect);
  if (untangled.rings.every((g, h) => g !== h)) return untangled.rings;
  const { defect } = await fillSmallHoles(draft, untangled.rings, checkpoint);
  if (defect) throw refusal(job, defect);
  return edgeRings(draft);
}

/** Makes a closed manifold of the draft. */
async function close(job: Job, checkpoint: Checkpoint): Promise<Closing> {
  const { draft, size, repair } = job;
  let welded = await weldBorders(draft, size, during(checkpoint, 0, 0.25));
  // Tangles show only once the winding is consistent.
  if (repair) welded = windConsistently(draft, welded);
  const faults = new Set(draft.triangles.filter((_, h) => !isManifoldEdge(welded, h)));
  const wasOpen = welded.some((g, h) => g === h);
  const isForced = repair && (wasOpen || tangledEdges(draft, welded).length > 0);
  let copies: StandIns = [];
  if (isForced) {
    // Loaded on demand, as `unite` is: a clean mesh needs neither.
    const { closeAll } = await import("./close/close.ts");
    await closeAll(draft, welded, size, during(checkpoint, 0.25, 1));
  } else copies = splitPinches(draft, await closeSmallFaults(job, welded, during(checkpoint, 0.25, 1)), draft.repairs);
  await checkpoint(1);
  dropEmptyShells(draft);
  checkVolume(job);
  return { wasOpen, isForced, faults, copies };
}

/** Returns the collapses, and how many such triangles are left. */
function dropZeroAreas(draft: Draft, tolerance: number): { collapses: StandIns; left: number } {
  const degenerate = degenerateTriangles(draft, tolerance), count = degenerate.length;
  if (count === 0) return { collapses: [], left: 0 };
  const collapses = removeDegenerate(draft, degenerate, tolerance), left = degenerateTriangles(draft, tolerance).length;
  if (left < count) draft.repairs.push(`removed ${counted(count - left, "zero-area triangle")} by flips and collapses`);
  return { collapses, left };
}

function describeCrossings(mesh: Mesh, crossing: number[]): string {
  const where = crossing.length > 0 ? `, one at ${placeOf(mesh, mesh.triangles[3 * crossing[0]])}` : "";
  return counted(crossing.length, "self-intersecting triangle") + where;
}

/** Replaces the draft's surface by the outside of its union. If that is past the limits, says why instead. */
async function uniteDraft(
  job: Job,
  faults: Set<number>,
  contact: number,
  checkpoint: Checkpoint,
): Promise<string | undefined> {
  const { draft, file } = job, { unite } = await import("./unite/unite.ts");
  if (draft.triangles.length / 3 > MOST_UNITED) return `it has more than ${counted(MOST_UNITED, "triangle")}`;
  const sound = draft.positions.filter((_, i) =>
    i < 3 * draft.mergedInto.length && !faults.has(draft.mergedInto[i / 3 | 0])
  );
  try {
    const { positions, triangles, repairs, crossing } = await unite(draft, { file, sound, contact }, checkpoint);
    Object.assign(draft, { positions, triangles });
    draft.repairs.push(...repairs);
    if (crossing.length > 0) draft.warnings.push(`${describeCrossings(draft, crossing)}, could not be removed`);
  } catch (error) {
    if (error instanceof ShapeError) return error.message;
    throw error;
  }
  checkVolume(job);
}

/** Orients the closed draft, and unites it if it must be. Otherwise, gives where its vertices went. */
async function orientAndUnite(job: Job, closing: Closing, checkpoint: Checkpoint): Promise<StandIns | "united"> {
  const { draft, file, size, rounding, repair } = job, { wasOpen, isForced, faults, copies } = closing;
  // Capping a crack makes triangles as thin as the file's rounding, which may be folded, so those go too.
  const { collapses, left } = dropZeroAreas(draft, (wasOpen ? CONTACT : NO_HEIGHT) * size + rounding);
  await checkpoint(0.1);
  const contact = CONTACT * size + 16 * rounding;
  const { crossing, buried, isMeeting } = orientShells(draft, LIFT * size + 16 * rounding, contact);
  await checkpoint(0.3);
  // Caps on tears can make hairline handles without crossing anything.
  const isFaulty = crossing.length > 0 || buried > 0 || (isForced && shells(draft).some(({ genus }) => genus > 0));
  const isSlight = buried <= LARGEST_OVERLAP, isPinched = copies.length > 0 || (repair && draft.repairs.length > 0);
  const needsNecks = (): boolean => necksFor(compactMesh(draft.positions, draft.triangles), file).length > 0;
  const crossings = describeCrossings(draft, crossing);
  if (isMeeting || (isFaulty && (repair || (wasOpen && isSlight))) || (isPinched && isSlight && needsNecks())) {
    const failure = await uniteDraft(job, faults, contact, during(checkpoint, 0.3, 1));
    if (!failure) return "united";
    if (!isSlight) throw new ShapeError(`${job.name}: the surface cannot be united: ${failure}`);
    draft.warnings.push(`the surface cannot be united: ${failure}; it is left with ${crossings}`);
  } else if (!isSlight) {
    throw refusal(job, `the surface overlaps itself: ${percent(buried)} of it is within the solid, with ${crossings}`);
  } else if (crossing.length > 0) draft.warnings.push(`${crossings}; --repair removes them`);
  if (isPinched) await openPinches(draft, contact / 10, during(checkpoint, 1, 1));
  if (left > 0) draft.warnings.push(`${counted(left, "zero-area triangle")} could not be removed`);
  return [...copies, ...collapses];
}

/** Warns of each way in which the surface moved far, and returns the movement in words. */
async function checkMovement(draft: Draft, original: Mesh, solid: Mesh, checkpoint: Checkpoint): Promise<string> {
  const { lost, added } = await movement(original, solid, solid, checkpoint);
  const share = (x: number): string => percent(+x.toFixed(7));
  for (const [{ greatest, at }, what] of [[lost, "left out"], [added, "added"]] as const) {
    if (greatest <= LARGEST_MOVE) continue;
    const place = `${pointText(at)}, where it ${what} a piece`;
    draft.warnings.push(`the repair moved the surface by ${share(greatest)} of the longest side at ${place}`);
  }
  const greatest = Math.max(lost.greatest, added.greatest);
  return `it moved by ${share(added.mean)} of the longest side on average and ${share(greatest)} at most`;
}

/** Checks a mesh and repairs it to a solid, leaving the argument as it is. A clean mesh comes through unchanged. */
export async function toSolid(
  input: Mesh,
  name: string = "the mesh",
  options: RepairOptions = {},
): Promise<LoadedMesh> {
  checked(TEXT, name, "the mesh's name");
  checked(REPAIR_OPTIONS, options);
  const checkpoint = checkpointFor("repair", options);
  await checkpoint(0);
  const mesh = asMesh(input, name);
  checkLimit(name, mesh.positions.length / 3, "vertices");
  checkLimit(name, mesh.triangles.length / 3, "triangles");
  const given = compactMesh(mesh.positions, mesh.triangles), draft = draftOf(mesh);
  const job = { name, repair: options.repair ?? false, ...measureExtent(given, name), file: given, draft };
  const closing = await close(job, during(checkpoint, 0, 0.35));
  const standIns = await orientAndUnite(job, closing, during(checkpoint, 0.35, 0.9)), isUnited = standIns === "united";
  const solid = compactMesh(draft.positions, draft.triangles), { repairs, warnings } = draft;
  const isRebuilt = isUnited || closing.isForced;
  const sourceVertices = isRebuilt ? nearestVertices(mesh, solid.positions) : traceVertices(draft, standIns);
  const loaded: LoadedMesh = { ...solid, name, repairs, warnings, sourceVertices };
  const areas = triangleAreas(given);
  if (isRebuilt || closing.wasOpen || Math.abs(sum(triangleAreas(solid)) / sum(areas) - 1) > SAME_AREA) {
    loaded.original = compactMesh(given.positions, given.triangles.filter((_, h) => areas[h / 3 | 0] > 0));
    const moved = await checkMovement(draft, loaded.original, solid, during(checkpoint, 0.9, 1));
    if (isRebuilt) {
      repairs.push(`${isUnited ? "rebuilt the surface as the union of its parts" : "closed the surface"}; ${moved}`);
    }
  }
  await checkpoint(1);
  return loaded;
}
