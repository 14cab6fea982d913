/**
 * The boundary of a union of closed meshes that share whole triangles, as refined primitives do. That is the worst case
 * for a general boolean and the best for this one: shared triangles count once, buried ones are dropped unseen, and
 * only the rest are cut. It needs the crossings to be in general position, and says so when they were not.
 */
import type { Checkpoint } from "../../base/progress.ts";
import { coincidentVertices } from "../coincident.ts";
import { joinMeshes, type Mesh, portion } from "../mesh.ts";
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

/** Nothing if the pieces do not close. */
export async function unionBoundary(meshes: readonly Mesh[], checkpoint: Checkpoint): Promise<Mesh | undefined> {
  const soup = soupOf(meshes), { owners, starts, copies } = soup, burial = new Burial();
  const survivors: number[] = [], neighbours: Mesh[][] = [];
  for (const [i, mesh] of meshes.entries()) {
    await checkpoint(0.6 * i / meshes.length);
    neighbours.push(burial.neighboursOf(mesh, meshes));
    const buried = burial.buried(mesh, neighbours[i], (k) => copies[starts[i] + k] === starts[i] + k);
    buried.forEach((isBuried, k) => {
      if (!isBuried && soup.isFirstCopy[starts[i] + k]) survivors.push(starts[i] + k);
    });
  }
  const shows = (k: number, p: Vec3): boolean => {
    const t = survivors[k], sharers: Mesh[] = [];
    for (let copy = copies[t]; copy !== t; copy = copies[copy]) sharers.push(meshes[owners[copy]]);
    return !neighbours[owners[t]].some((other) => !sharers.includes(other) && burial.holds(other, p));
  };
  const pieces = exposedPieces(portion(soup, survivors), survivors.map((t) => owners[t]), shows);
  await checkpoint(0.9);
  return pieces.corners.length > 0 ? stitched(pieces.corners, pieces.point) : undefined;
}
