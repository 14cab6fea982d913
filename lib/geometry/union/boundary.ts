/**
 * The boundary of a union of closed meshes that share whole triangles, as refined primitives do. That is the worst case
 * for a general boolean and the best for this one: shared triangles count once, buried ones are dropped unseen, and
 * only the rest are cut. It needs the crossings to be in general position, and says so when they were not.
 */
import type { Checkpoint } from "../../base/progress.ts";
import { sameTriangles, sameVertices } from "../coincident.ts";
import { counting, joinMeshes, type Mesh } from "../mesh.ts";
import type { Vec3 } from "../vector.ts";
import { Burial } from "./burial.ts";
import { exposedPieces } from "./exposed.ts";
import { stitched } from "./stitch.ts";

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
  const same = sameVertices(positions);
  const triangles = apart.map((v) => same[v]), owners = new Uint32Array(count), starts = [0];
  meshes.forEach((mesh, i) => {
    starts.push(starts[i] + mesh.triangles.length / 3);
    owners.fill(i, starts[i], starts[i + 1]);
  });
  const firsts = sameTriangles(triangles, same.length), copies = counting(count), isFirstCopy = new Uint8Array(count);
  firsts.forEach((first, t) => {
    isFirstCopy[t] = +(first === t);
    copies[t] = copies[first];
    copies[first] = t;
  });
  return { positions, triangles, owners, starts, copies, isFirstCopy };
}

/** What is known of a union already. With it the result comes sooner, and is the same. */
export interface Foreknowledge {
  burial: Burial;
  /** How many of each mesh's first triangles no other crosses. */
  untouched: readonly number[];
  /** Whether one of its other triangles shows. */
  shows: (mesh: number, t: number) => boolean;
}

/** Nothing if the pieces do not close. */
export async function unionBoundary(
  meshes: readonly Mesh[],
  checkpoint: Checkpoint,
  known?: Foreknowledge,
): Promise<Mesh | undefined> {
  const soup = soupOf(meshes), { owners, starts, copies } = soup, burial = known?.burial ?? new Burial();
  const survivors: number[] = [], crossers: number[] = [], neighbours = burial.neighbours(meshes);
  for (const [i, mesh] of meshes.entries()) {
    await checkpoint(0.6 * i / meshes.length);
    const first = starts[i], untouched = known?.untouched[i] ?? 0;
    const buried = known ? [] : burial.buried(mesh, neighbours[i], (k) => copies[first + k] === first + k);
    for (let k = 0; first + k < starts[i + 1]; k++) {
      if (!soup.isFirstCopy[first + k] || buried[k] || (k >= untouched && known?.shows(i, k) === false)) continue;
      survivors.push(first + k);
      crossers.push(k < untouched ? -1 : i);
    }
  }
  const shows = (k: number, p: Vec3): boolean => {
    const t = survivors[k], sharers: Mesh[] = [];
    for (let copy = copies[t]; copy !== t; copy = copies[copy]) sharers.push(meshes[owners[copy]]);
    return !neighbours[owners[t]].some((other) => !sharers.includes(other) && burial.holds(other, p));
  };
  const triangles = new Uint32Array(3 * survivors.length);
  for (let h = 0; h < triangles.length; h++) triangles[h] = soup.triangles[3 * survivors[h / 3 | 0] + h % 3];
  const pieces = exposedPieces({ positions: soup.positions, triangles }, crossers, shows);
  await checkpoint(0.9);
  return pieces.corners.length > 0 ? stitched(pieces.corners, pieces.point) : undefined;
}
