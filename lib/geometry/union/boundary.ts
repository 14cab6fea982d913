/**
 * The boundary of a union of closed meshes that share whole triangles, as refined primitives do. That is the worst case
 * for a general boolean and the best for this one: shared triangles count once, buried ones are dropped unseen, and
 * only the rest are cut. It needs the crossings to be in general position, and says so when they were not.
 */
import type { Checkpoint } from "../../base/progress.ts";
import { coincidentVertices } from "../coincident.ts";
import { joinMeshes, type Mesh } from "../mesh.ts";
import { areaNormal, norm, type Vec3 } from "../vector.ts";
import { Burial, innerPoint } from "./burial.ts";
import { exposedCells } from "./cells.ts";
import { Seams } from "./seams.ts";
import { sheetsOf, stitched } from "./stitch.ts";

export interface Boundary extends Mesh {
  /** For each triangle, the first mesh that has it or the triangle that it was cut from. */
  owners: Uint32Array;
  /** That triangle's number in that mesh. */
  sources: Uint32Array;
  /** How much work it was, in crossings cut. */
  work: number;
}

/** Sorting out this many triangles takes about as long as cutting along one crossing. */
const TRIANGLES_PER_CROSSING = 5;

/** All the meshes' triangles, on one vertex for each place. */
interface Soup extends Mesh {
  owners: Uint32Array;
  /** The number of each mesh's first triangle. */
  starts: number[];
  /** Equal triangles stand in a ring: the next of each, or itself. */
  copies: Uint32Array;
  isFirstCopy: Uint8Array;
}

function soupOf(meshes: readonly Mesh[]): Soup {
  const { positions, triangles: apart } = joinMeshes(meshes), count = apart.length / 3;
  const same = coincidentVertices(positions, new Uint8Array(positions.length / 3).fill(1), 0);
  const triangles = apart.map((v) => same[v]), owners = new Uint32Array(count), starts = [0];
  meshes.forEach((mesh, i) => {
    starts.push(starts[i] + mesh.triangles.length / 3);
    owners.fill(i, starts[i], starts[i + 1]);
  });
  const copies = owners.map((_, t) => t), isFirstCopy = new Uint8Array(count);
  // Triangles are listed under their least vertex, by the corner that it is.
  const first = new Int32Array(same.length).fill(-1), following = new Int32Array(count);
  const after = (h: number, steps: number): number => triangles[h - h % 3 + (h + steps) % 3];
  for (let t = 0; t < count; t++) {
    let h = 3 * t;
    for (let g = h + 1; g < 3 * t + 3; g++) if (triangles[g] < triangles[h]) h = g;
    let g = first[triangles[h]];
    while (g >= 0 && (after(g, 1) !== after(h, 1) || after(g, 2) !== after(h, 2))) g = following[g / 3 | 0];
    if (g >= 0) {
      copies[t] = copies[g / 3 | 0];
      copies[g / 3 | 0] = t;
    } else {
      isFirstCopy[t] = 1;
      following[t] = first[triangles[h]];
      first[triangles[h]] = h;
    }
  }
  return { positions, triangles, owners, starts, copies, isFirstCopy };
}

/** Triangles that may be on the boundary, and the triangle of the soup that each comes from. */
interface Pieces {
  corners: number[];
  from: number[];
}

/** Tests the largest piece of each sheet, and keeps the sheets that no other mesh covers. */
function uncovered({ corners, from }: Pieces, seams: Seams, isCovered: (t: number, p: Vec3) => boolean): Pieces {
  const sheets = sheetsOf(corners), largest = new Map<number, { piece: number; area: number }>();
  const cornersOf = (piece: number): [Vec3, Vec3, Vec3] => [
    seams.point(corners[3 * piece]),
    seams.point(corners[3 * piece + 1]),
    seams.point(corners[3 * piece + 2]),
  ];
  for (let piece = 0; piece < from.length; piece++) {
    const area = norm(areaNormal(...cornersOf(piece))), sheet = sheets.find(piece);
    if (area > (largest.get(sheet)?.area ?? -1)) largest.set(sheet, { piece, area });
  }
  const kept = new Uint8Array(from.length);
  for (const [sheet, { piece }] of largest) kept[sheet] = +!isCovered(from[piece], innerPoint(...cornersOf(piece)));
  return {
    corners: corners.filter((_, h) => kept[sheets.find(h / 3 | 0)]),
    from: from.filter((_, piece) => kept[sheets.find(piece)]),
  };
}

/**
 * `untouched` may say how many of each mesh's first triangles no other triangle crosses or covers. With that, and with
 * the `burial` of an earlier call, the result comes sooner and is the same. Nothing if the pieces do not close.
 */
export async function unionBoundary(
  meshes: readonly Mesh[],
  checkpoint: Checkpoint,
  untouched: readonly number[] = [],
  burial: Burial = new Burial(),
): Promise<Boundary | undefined> {
  const soup = soupOf(meshes), { owners, starts, copies } = soup;
  const survivors: number[] = [], suspects: number[] = [], neighbours: Mesh[][] = [];
  for (const [i, mesh] of meshes.entries()) {
    await checkpoint(0.6 * i / meshes.length);
    neighbours.push(burial.neighboursOf(mesh, meshes));
    const isSuspect = (k: number): boolean => k >= (untouched[i] ?? 0);
    const buried = burial.buried(mesh, neighbours[i], (k) => isSuspect(k) && copies[starts[i] + k] === starts[i] + k);
    buried.forEach((isBuried, k) => {
      if (isBuried || !soup.isFirstCopy[starts[i] + k]) return;
      survivors.push(starts[i] + k);
      if (isSuspect(k)) suspects.push(starts[i] + k);
    });
  }
  const seams = new Seams(soup, suspects, (t) => owners[t]), pieces: Pieces = { corners: [], from: [] };
  if (!seams.isGeneral) return undefined;
  for (const [k, t] of survivors.entries()) {
    if (k % 4096 === 0) await checkpoint(0.7 + 0.2 * k / survivors.length);
    for (const v of seams.on.has(t) ? exposedCells(seams, t) : soup.triangles.subarray(3 * t, 3 * t + 3)) {
      if (pieces.corners.push(v) % 3 === 0) pieces.from.push(t);
    }
  }
  const { corners, from } = uncovered(pieces, seams, (t, p) => {
    const sharers: Mesh[] = [];
    for (let copy = copies[t]; copy !== t; copy = copies[copy]) sharers.push(meshes[owners[copy]]);
    return neighbours[owners[t]].some((other) => !sharers.includes(other) && burial.holds(other, p));
  });
  const whole = corners.length > 0 ? stitched(corners, (v) => seams.point(v)) : undefined;
  return whole && {
    positions: whole.positions,
    triangles: whole.triangles,
    work: seams.on.values().reduce((sum, { length }) => sum + length, owners.length / TRIANGLES_PER_CROSSING),
    owners: Uint32Array.from(whole.pieces, (piece) => owners[from[piece]]),
    sources: Uint32Array.from(whole.pieces, (piece) => from[piece] - starts[owners[from[piece]]]),
  };
}
