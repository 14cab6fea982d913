/**
 * The exact boundary of a union of closed meshes. Triangles are cut wherever they meet, and a piece is kept if it has
 * solid just behind it and none just in front. One rule breaks all ties: each triangle is taken to lie infinitesimally
 * in front of its place, and an earlier one further than a later. So faces that touch are joined, and of faces that
 * coincide the earliest is kept. No point is moved, and so no void or handle is made that the solid does not have.
 */
import { ShapeError } from "../../base/errors.ts";
import { type Checkpoint, during } from "../../base/progress.ts";
import { coincidences } from "../coincident.ts";
import { edgeRings } from "../edge_rings.ts";
import { compactMesh, type Corners, joinMeshes, type Mesh, triangleAt, triangleCorners } from "../mesh.ts";
import { hasArea } from "../predicates.ts";
import { buildBvh } from "../queries/bvh.ts";
import { Containment, type Cover } from "./containment.ts";
import { Facet } from "./facet.ts";
import { cutsOf } from "./intersections.ts";
import { Points } from "./points.ts";
import { type Boundary, type Pieces, sheetsOf, stitched, withoutDoubleEdges } from "./sheets.ts";
import { Sample } from "./winding.ts";

/** Keeps the memory to a few gigabytes. */
const MOST_POINTS = 10_000_000;
/** A coordinate nearer to 0 than this is taken for 0, since products of it would underflow. */
const TINY = 1e-80;

/** The triangles to be cut, on one vertex for each place. */
interface Soup {
  points: Points;
  /** Their numbers as they were given. */
  sources: number[];
  /** The mesh of each, if no mesh meets itself; or −1 for one that nothing crosses. */
  owners?: number[];
}

/** Whether a piece of a triangle of the soup is on the boundary. */
type Test = (t: number, sample: Sample) => boolean;

function withoutUnderflow(mesh: Mesh): Mesh {
  if (mesh.positions.every((x) => x === 0 || Math.abs(x) >= TINY)) return mesh;
  return { positions: mesh.positions.map((x) => Math.abs(x) < TINY ? 0 : x), triangles: mesh.triangles };
}

function soupOf(welded: Mesh, wanted: number[], mostPoints: number): Soup {
  const sources = wanted.filter((t) => hasArea(...triangleCorners(welded, t)));
  const corners = new Uint32Array(3 * sources.length).map((_, h) => welded.triangles[3 * sources[h / 3 | 0] + h % 3]);
  return { points: new Points(compactMesh(welded.positions, corners), mostPoints), sources };
}

async function piecesOf({ points, sources, owners }: Soup, checkpoint: Checkpoint): Promise<Pieces> {
  const cuts = cutsOf(points, owners), facet = new Facet(points), corners: number[] = [], parents: number[] = [];
  for (let t = 0; t < sources.length; t++) {
    if (t % 1024 === 0) await checkpoint((1 + t / sources.length) / 2);
    if (cuts[t]) facet.split(t, cuts[t]!, owners !== undefined, corners);
    else corners.push(points.planes[3 * t], points.planes[3 * t + 1], points.planes[3 * t + 2]);
    while (3 * parents.length < corners.length) parents.push(t);
  }
  return { corners, parents };
}

/** Tests one piece of each sheet. */
function keptOf(points: Points, { corners, parents }: Pieces, isOnBoundary: Test): Pieces {
  const sheets = sheetsOf(edgeRings(corners, points.count)), isKept = new Uint8Array(parents.length);
  const kept: Pieces = { corners: [], parents: [] };
  parents.forEach((t, piece) => {
    const root = sheets.find(piece);
    if (root === piece) {
      const own = triangleAt(corners, piece), placeError = Math.max(...own.map((p) => points.places[4 * p + 3]));
      const sample = new Sample(
        points.corners(t),
        own.map((p) => points.at(p)) as Corners,
        placeError,
        (k) => points.exact(own[k]),
      );
      isKept[piece] = +isOnBoundary(t, sample);
    }
    if (!isKept[root]) return;
    kept.corners.push(corners[3 * piece], corners[3 * piece + 1], corners[3 * piece + 2]);
    kept.parents.push(t);
  });
  return kept;
}

async function boundaryOf(soup: Soup, isOnBoundary: Test, checkpoint: Checkpoint): Promise<Boundary | undefined> {
  const { points } = soup, pieces = await piecesOf(soup, during(checkpoint, 0, 0.8));
  await checkpoint(0.8);
  const kept = keptOf(points, pieces, isOnBoundary);
  await checkpoint(0.9);
  const boundary = stitched(points, kept, edgeRings(kept.corners, points.count));
  return boundary && { ...boundary, parents: boundary.parents.map((t) => soup.sources[t]) };
}

/**
 * The boundary of all that a closed surface winds round at least once. The surface may meet itself in
 * any way. Its own vertices come through bit for bit, and new ones are rounded.
 */
export async function solidBoundary(
  mesh: Mesh,
  checkpoint: Checkpoint,
  mostPoints: number = MOST_POINTS,
): Promise<Boundary> {
  const given = withoutUnderflow(mesh), { corners, firsts } = coincidences(given);
  const welded = { positions: given.positions, triangles: corners }, tree = buildBvh(welded);
  const soup = soupOf(welded, [...firsts.keys()].filter((t) => firsts[t] === t), mostPoints);
  const isOnBoundary: Test = (t, sample) => {
    const { front, back, first } = sample.windings(tree);
    return front <= 0 && back > 0 && first === soup.sources[t];
  };
  const boundary = await boundaryOf(soup, isOnBoundary, checkpoint);
  if (!boundary) throw new ShapeError("a surface is not closed, so the union cannot be taken");
  return boundary;
}

export interface Union extends Mesh {
  /** The mesh that each triangle is a piece of. */
  owners: Uint32Array;
}

/**
 * The `solidBoundary` of several meshes, as a manifold. It is much quicker: shared triangles count once, and those
 * within another mesh are dropped before any is cut. A `containment` that is passed again spares the work on meshes that
 * have not changed, and `uncrossed` tells how many of each mesh's first triangles no other crosses.
 */
export async function unionBoundary(
  given: readonly Mesh[],
  checkpoint: Checkpoint,
  containment: Containment = new Containment(),
  uncrossed: readonly number[] = given.map(() => 0),
): Promise<Union> {
  const meshes = given.map(withoutUnderflow), all = joinMeshes(meshes);
  const { corners, firsts } = coincidences(all), welded = { positions: all.positions, triangles: corners };
  const neighbours = containment.neighbours(meshes);
  const isShared = new Uint8Array(firsts.length), ownerOf = new Uint32Array(firsts.length);
  for (let t = 0; t < firsts.length; t++) if (firsts[t] !== t) isShared[t] = isShared[firsts[t]] = 1;
  const starts = [0], wanted: number[] = [], covers: (Cover | undefined)[][] = [];
  for (const [i, mesh] of meshes.entries()) {
    await checkpoint(0.3 * i / meshes.length);
    const start = starts[i];
    const own = covers[i] = containment.coversOf(mesh, neighbours[i], (k) => k >= uncrossed[i] && !isShared[start + k]);
    for (let k = 0; k < own.length; k++) if (!own[k] && firsts[start + k] === start + k) wanted.push(start + k);
    ownerOf.fill(i, start, start + own.length);
    starts.push(start + own.length);
  }
  const isUncrossed = (t: number): boolean => t - starts[ownerOf[t]] < uncrossed[ownerOf[t]];
  const soup = soupOf(welded, wanted, MOST_POINTS), owners = soup.sources.map((t) => isUncrossed(t) ? -1 : ownerOf[t]);
  // The same mesh can be given twice, and then its first number counts.
  const numbers = new Map(meshes.map((mesh, i) => [mesh, i] as const).reverse());
  const isOnBoundary: Test = (t, sample) => {
    const source = soup.sources[t];
    return [...neighbours[ownerOf[source]], meshes[ownerOf[source]]].every((mesh) => {
      const { front, first } = sample.windings(containment.treeOf(mesh));
      return front <= 0 && starts[numbers.get(mesh)!] + first >= source;
    });
  };
  // The shortcuts hold for meshes that do not meet themselves. Pieces that fail to close show that one does.
  const quick = await boundaryOf({ ...soup, owners }, isOnBoundary, during(checkpoint, 0.3, 1));
  const { positions, triangles, parents } = withoutDoubleEdges(
    quick ?? await solidBoundary(all, during(checkpoint, 1, 1)),
  );
  const shows = new Uint8Array(firsts.length);
  for (const t of parents) shows[t] = 1;
  for (const t of wanted) if (!shows[t]) covers[ownerOf[t]][t - starts[ownerOf[t]]] = neighbours[ownerOf[t]];
  return { positions, triangles, owners: Uint32Array.from(parents, (t) => ownerOf[t]) };
}
