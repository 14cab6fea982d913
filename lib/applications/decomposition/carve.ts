/** Cuts a solid into closed parts. Each cut splits what is left in two, so nothing is counted twice or lost. */
import { median } from "simple-statistics";
import type { Checkpoint } from "../../base/progress.ts";
import { marchingCubes } from "../../geometry/marching_cubes.ts";
import { type Bounds, bounds, joinMeshes, type Mesh, portion, shells, surfaceArea } from "../../geometry/mesh.ts";
import { buildBvh } from "../../geometry/queries/bvh.ts";
import { windingNumber } from "../../geometry/queries/crossings.ts";
import { fromManifold, manifoldLibrary, toManifold, unionOf } from "../../geometry/union/manifold.ts";
import { add, pointAt, sub, type Vec3 } from "../../geometry/vector.ts";
import { type Ball, type Cluster, nearestBall } from "./territory.ts";

/** The balls and the surface of one part. */
export interface Region {
  clusters: Cluster[];
  /** Points of the surface that are nearest to those balls. */
  samples: Vec3[];
}

/** The grid for marching cubes has two cells to the median radius, within these counts along the part. */
const FEWEST_CELLS = 32, MOST_CELLS = 64;
/** In a shape of size 1, a shell whose volume over its area is below this encloses nothing. */
const FLAT = 1e-11;

const ballsOf = (clusters: readonly Cluster[]): Ball[] => clusters.flatMap(({ balls }) => balls);

function widened({ min, max, size }: Bounds, by: number): Bounds {
  return { min: sub(min, [by, by, by]), max: add(max, [by, by, by]), size: size + 2 * by };
}

/** The closed surface of the space that is nearer to a part's balls than to its rivals', within a box round the part. */
function cutterOf({ clusters, samples }: Region, rivals: readonly Cluster[]): Promise<Mesh> {
  const balls = ballsOf(clusters);
  const extent = bounds([
    ...samples.flat(),
    ...balls.flatMap(({ centre, radius }) => [-radius, radius].flatMap((r) => add(centre, [r, r, r]))),
  ]);
  const wanted = median(balls.map(({ radius }) => radius)) / 2;
  const cell = Math.min(Math.max(wanted, extent.size / MOST_CELLS), extent.size / FEWEST_CELLS);
  const box = widened(extent, 2.3 * cell);
  const field = (x: number, y: number, z: number, band: number): number => {
    const p: Vec3 = [x, y, z], beyondBox = Math.max(...sub(box.min, p), ...sub(p, box.max));
    if (beyondBox >= band) return band;
    const lead = (nearestBall(clusters, p).gap - nearestBall(rivals, p).gap) / 2;
    return Math.min(Math.max(lead, beyondBox, -band), band);
  };
  return marchingCubes(field, box, cell);
}

/** What of a solid lies within a cutter, and what without. Both get the very same cut surface. */
async function split(mesh: Mesh, cutter: Mesh): Promise<Mesh[]> {
  const library = await manifoldLibrary(), solid = toManifold(library, mesh), knife = toManifold(library, cutter);
  const halves = solid.split(knife), meshes = halves.map(fromManifold);
  for (const held of [solid, knife, ...halves]) held.delete();
  return meshes;
}

/** Each shell as a mesh of its own, but for the walls of no thickness that a union may leave. */
function shellMeshes(mesh: Mesh): (Mesh & { volume: number })[] {
  return shells(mesh).map(({ triangles, volume }) => ({ ...portion(mesh, triangles), volume }))
    .filter((shell) => Math.abs(shell.volume) > FLAT * surfaceArea(shell));
}

/** The bodies of a solid that hold the centre of one of the balls, and the strays, which hold none. */
function sortBodies(mesh: Mesh, balls: readonly Ball[]): [kept: Mesh, strays: Mesh] {
  const all = shellMeshes(mesh), bodies = all.filter(({ volume }) => volume > 0);
  const strays = (bodies.length > 1 ? bodies : []).map((body) => ({ body, bvh: buildBvh(body) }))
    .filter(({ bvh }) => !balls.some(({ centre }) => windingNumber(bvh, centre) > 0));
  // The wall of a cavity goes with the body round it.
  const isStray = (shell: typeof all[number]): boolean =>
    strays.length < bodies.length &&
    strays.some(({ body, bvh }) => shell.volume > 0 ? body === shell : windingNumber(bvh, pointAt(shell.positions, 0)));
  return [joinMeshes(all.filter((shell) => !isStray(shell))), joinMeshes(all.filter(isStray))];
}

async function glued(mesh: Mesh, strays: Mesh): Promise<Mesh> {
  return strays.triangles.length === 0 ? mesh : joinMeshes(shellMeshes(await unionOf([mesh, strays])));
}

/** A closed mesh for each region, which is empty if it got nothing. The first takes what the others leave. */
export async function carve(mesh: Mesh, regions: readonly Region[], checkpoint: Checkpoint): Promise<Mesh[]> {
  const parts = regions.map((_, k) => k === 0 ? mesh : joinMeshes([]));
  for (let k = regions.length - 1; k > 0; k--) {
    await checkpoint(1 - k / regions.length);
    if (regions[k].clusters.length === 0) continue;
    const rivals = regions.slice(0, k).flatMap(({ clusters }) => clusters);
    const [within, without] = await split(parts[0], await cutterOf(regions[k], rivals));
    // A cutter may reach across a gap and take a sliver of a neighbour, or leave a fragment of its own part behind.
    const [part, shavings] = sortBodies(within, ballsOf(regions[k].clusters));
    const [rest, fragments] = sortBodies(without, ballsOf(rivals));
    [parts[k], parts[0]] = [await glued(part, fragments), await glued(rest, shavings)];
    if (parts[0].triangles.length === 0) break;
  }
  return parts;
}
