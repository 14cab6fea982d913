/**
 * Closes a surface however open it is, under the `repair` option. The file's triangles are kept, except in step 3.
 *
 * 1. Weld wide gaps and detach branches: each patch is wound one way.
 * 2. Cap the holes: the surface is a closed manifold.
 * 3. Contour the patches that enclose a solid only together.
 * 4. Or else move caps clear and thicken sheets: each part has volume.
 */
import { type Checkpoint, during } from "../../base/progress.ts";
import { seededRandom } from "../../base/random.ts";
import { counted } from "../../base/words.ts";
import { joinMeshes, type Mesh, portion, type Shell, shells, triangleAreas } from "../../geometry/mesh.ts";
import { buildBvh } from "../../geometry/queries/bvh.ts";
import { windingNumber } from "../../geometry/queries/crossings.ts";
import { sampleSurface } from "../../geometry/sampling.ts";
import { addScaled, pointAt } from "../../geometry/vector.ts";
import { append, type Draft, dropShells, keepTriangles, sum, turned } from "../draft.ts";
import { edgeRings } from "../edges.ts";
import { splitPinches, windConsistently } from "../manifoldness.ts";
import { SMALL_AREA } from "../tolerances.ts";
import { weldGaps } from "../weld.ts";
import { contour, depthBehind, MOST_SAMPLES } from "./contour.ts";
import { detachBranches } from "./detach.ts";
import { fillAllHoles } from "./holes.ts";
import { lowerCaps } from "./lower_caps.ts";
import { liesOn, thickened } from "./sheets.ts";
import { windingField } from "./winding_field.ts";

/** A share of the longest side. */
const SHEET_THICKNESS = 0.004;
/** A part may be a sheet if its caps have this share of its own area. */
const SHEET_CAPS = 0.7;
/** Open parts are contoured together if capping each alone leaves this share of their area with no solid behind. */
const HOLLOW = 0.25;
/** Patches that cover less of a surface than this do not enclose it. */
const LEAST_COVER = 0.4;
const WINDING_SAMPLES = 500;

interface Part extends Shell {
  /** The triangles that the file has. */
  own: number[];
  area: number;
  capArea: number;
}

function partsOf(mesh: Mesh, firstCap: number): Part[] {
  const areas = triangleAreas(mesh), areaOf = (triangles: number[]): number => sum(triangles.map((t) => areas[t]));
  return shells(mesh).map((shell) => {
    const own = shell.triangles.filter((t) => t < firstCap), area = areaOf(own);
    return { ...shell, own, area, capArea: areaOf(shell.triangles) - area };
  });
}

/**
 * The median winding number behind the patches, which is about the share of the surface that they cover. It is 0 unless
 * they enclose much that their `capped` parts do not.
 */
function windingWithin(patches: Mesh, capped: Mesh, size: number): number {
  const bvh = buildBvh(patches), winding = windingField(bvh), closed = buildBvh(capped);
  const { positions, normals } = sampleSurface(patches, WINDING_SAMPLES, seededRandom(1)), missed: number[] = [];
  for (let i = 0; i < WINDING_SAMPLES; i++) {
    const p = pointAt(positions, i), normal = pointAt(normals, i), depth = depthBehind(bvh, p, normal, size) / 2;
    const behind = addScaled(p, normal, -depth), within = winding(...behind);
    // A sheet winds as much the other way in front of it.
    const isEnclosed = within + Math.min(0, winding(...addScaled(p, normal, depth))) > LEAST_COVER;
    if (isEnclosed && windingNumber(closed, behind) === 0) missed.push(within);
  }
  return missed.length > HOLLOW * WINDING_SAMPLES ? Math.min(1, missed.sort((a, b) => a - b)[missed.length >> 1]) : 0;
}

function replaceParts(draft: Draft, parts: Part[], replacement: Mesh): void {
  const first = draft.positions.length / 3;
  dropShells(draft, parts);
  append(draft, replacement.positions, replacement.triangles.map((v) => v + first));
}

/** Contours the wide-open parts if they are patches of one solid, and tells whether they were. */
async function contourPatches(draft: Draft, parts: Part[], size: number, checkpoint: Checkpoint): Promise<boolean> {
  const open = parts.filter(({ area, capArea }) => area > 0 && capArea > SMALL_AREA * area);
  if (open.length < 2) return false;
  const given = portion(draft, open.flatMap(({ own }) => own));
  const capped = portion(draft, open.flatMap(({ triangles }) => triangles));
  const asGiven = windingWithin(given, capped, size), patches = asGiven > 0 ? given : turned(given);
  const within = asGiven || windingWithin(patches, capped, size);
  if (within === 0) return false;
  const solid = await contour(patches, within / 2, checkpoint);
  replaceParts(draft, open, solid);
  draft.repairs.push(`rebuilt ${counted(open.length, "loose patch", "loose patches")} from their winding number`);
  if (solid.isTooCoarse) {
    draft.warnings.push(
      `the repair's grid reached its limit of ${counted(MOST_SAMPLES, "sample")}: thin parts may be lost`,
    );
  }
  return true;
}

function isSheet({ area, capArea, volume }: Part, size: number): boolean {
  return capArea >= SHEET_CAPS * area && Math.abs(volume) <= area * SHEET_THICKNESS * size / 2;
}

function replaceSheets(draft: Draft, sheets: Part[], solids: Part[], size: number): void {
  const thickness = SHEET_THICKNESS * size;
  if (sheets.length === 0) return;
  // Sheets alone are no solid, and the caller refuses what is left.
  if (solids.length === 0) return keepTriangles(draft, () => false);
  const solid = buildBvh(portion(draft, solids.flatMap(({ triangles }) => triangles)));
  const free = sheets.map(({ own }) => portion(draft, own)).filter((sheet) => !liesOn(sheet, solid, thickness));
  replaceParts(draft, sheets, joinMeshes(free.map((sheet) => thickened(sheet, thickness))));
  const hidden = sheets.length - free.length;
  if (hidden > 0) draft.repairs.push(`dropped ${counted(hidden, "sheet")} on or within the solid`);
  if (free.length > 0) {
    draft.repairs.push(`gave ${counted(free.length, "sheet")} a thickness of ${+thickness.toPrecision(2)}`);
  }
}

/** Makes a closed manifold of any welded surface. Its parts may still overlap. */
export async function closeAll(draft: Draft, welded: Int32Array, size: number, checkpoint: Checkpoint): Promise<void> {
  const rings = detachBranches(draft, windConsistently(draft, weldGaps(draft, welded, size)));
  const firstCap = draft.triangles.length / 3;
  await fillAllHoles(draft, rings, during(checkpoint, 0, 0.25));
  splitPinches(draft, edgeRings(draft), draft.repairs);
  const parts = partsOf(draft, firstCap);
  if (await contourPatches(draft, parts, size, during(checkpoint, 0.25, 1))) return;
  const solids = parts.filter((part) => !isSheet(part, size));
  const lowered = sum(solids.map((part) => lowerCaps(draft, part, firstCap, SHEET_THICKNESS * size)));
  if (lowered > 0) {
    draft.repairs.push(`moved ${counted(lowered, "cap")} clear of the surface`);
    splitPinches(draft, edgeRings(draft));
  }
  replaceSheets(draft, parts.filter((part) => isSheet(part, size)), solids, size);
}
