/** Cuts triangles of several closed surfaces along their crossings, and keeps what lies outside all the surfaces. */
import { heedStop } from "../../base/stop.ts";
import { type Mesh, triangleAt } from "../mesh.ts";
import { areaNormal, norm, type Vec3 } from "../vector.ts";
import { innerPoint } from "./burial.ts";
import { cellCutter } from "./cells.ts";
import { Seams } from "./seams.ts";
import { sheetsOf } from "./stitch.ts";

export interface Pieces {
  /** Three points for each piece. The soup's vertices keep their numbers. */
  corners: number[];
  /** The triangle of the soup that each piece comes from. */
  from: number[];
  point: (v: number) => Vec3;
  /** How much work it was, in triangles and crossings. */
  work: number;
  /** Triangles whose crossings are not in general position. With any, there are no pieces. */
  touching: number[];
}

/**
 * The soup must have every triangle that shows, on one vertex for each place; `owners` is as for `Seams`. What is
 * outside its neighbours' triangles may still be inside others, so `shows` is asked about one point of each sheet.
 */
export function exposedPieces(
  soup: Mesh,
  owners: ArrayLike<number>,
  shows: (t: number, p: Vec3) => boolean,
): Pieces {
  const seams = new Seams(soup, owners), corners: number[] = [], from: number[] = [];
  const point = (v: number): Vec3 => seams.point(v), { touching } = seams;
  let work = owners.length;
  if (touching.length > 0) return { corners, from, point, work, touching };
  const exposedCells = cellCutter(seams);
  for (let t = 0; t < owners.length; t++) {
    heedStop();
    const crossings = seams.on[t]?.length ?? 0;
    work += crossings;
    for (const v of crossings > 0 ? exposedCells(t) : triangleAt(soup.triangles, t)) corners.push(v);
    while (3 * from.length < corners.length) from.push(t);
  }

  const sheets = sheetsOf(corners);
  const largest = new Int32Array(from.length).fill(-1), areas = new Float64Array(from.length);
  for (let piece = 0; piece < from.length; piece++) {
    const h = 3 * piece, sheet = sheets.find(piece);
    areas[piece] = norm(areaNormal(point(corners[h]), point(corners[h + 1]), point(corners[h + 2])));
    if (largest[sheet] < 0 || areas[piece] > areas[largest[sheet]]) largest[sheet] = piece;
  }
  const isKept = largest.map((piece) => {
    const h = 3 * piece;
    return +(piece >= 0 &&
      shows(from[piece], innerPoint(point(corners[h]), point(corners[h + 1]), point(corners[h + 2]))));
  });
  const kept: Pieces = { corners: [], from: [], point, work, touching };
  for (let piece = 0; piece < from.length; piece++) {
    if (!isKept[sheets.find(piece)]) continue;
    kept.corners.push(corners[3 * piece], corners[3 * piece + 1], corners[3 * piece + 2]);
    kept.from.push(from[piece]);
  }
  return kept;
}
